package main

import (
	"bytes"
	"context"
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/quadgen/quadgen/cmd/internal/cli"
)

const (
	// sweepRoot has the solution x = sqrt(a) for a > 0, and none for a < 0.
	sweepRoot = "param a = 1, shift[2] = 0\nvar x = 1, y[2] = 0\nminimize sumsq(y - shift)\nsubject to\n  x^2 = a\n"
	// sweepWaves has a branch x = a + 2πk for every whole k.
	sweepWaves = "param a = 0, b = 0\nvar x = 0\nminimize -cos(x - a - b)\n"
)

// sweepArgs writes a spec to a new folder, and returns the arguments with it.
func sweepArgs(t *testing.T, spec, args string) []string {
	path := filepath.Join(t.TempDir(), "s.quad")
	if err := os.WriteFile(path, []byte(spec), 0o666); err != nil {
		t.Fatal(err)
	}
	return append(strings.Fields(args), path)
}

func sweepText(threads int, args []string, input string) (status int, out, messages string) {
	var o, e strings.Builder
	status = sweepWith(context.Background(), threads, args, cli.Streams{In: strings.NewReader(input), Out: &o, Err: &e})
	return status, o.String(), e.String()
}

// sweepCells returns the rows below the header. An empty cell or a status gives NaN.
func sweepCells(t *testing.T, out string) (rows [][]float64) {
	records, err := csv.NewReader(strings.NewReader(out)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records[1:] {
		row := make([]float64, len(record))
		for i, cell := range record {
			if row[i], err = strconv.ParseFloat(cell, 64); err != nil {
				row[i] = math.NaN()
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func TestSweepGrid(t *testing.T) {
	args := sweepArgs(t, sweepRoot, "-vary shift[1]=0.1:0.4:4 -vary a=-2:2^2:3 -set shift=[7,8]")
	status, out, messages := sweepText(2, args, "")
	const start = "shift[1],a,status,cost,x,y[0],y[1]\n0.1,-2,infeasible,,,,\n0.1,1,solved,"
	if status != 0 || !strings.HasPrefix(out, start) ||
		!strings.Contains(out, "\n0.3,4,solved,") || !strings.Contains(messages, "4 of 12 points failed: 4 infeasible") {
		t.Fatalf("status %d\n%s%s", status, out, messages)
	}
	for _, row := range sweepCells(t, out) {
		if row[1] > 0 && !(math.Abs(row[4]-math.Sqrt(row[1]))+math.Abs(row[5]-7)+math.Abs(row[6]-row[0]) < 1e-7) {
			t.Errorf("wrong row %v", row)
		}
	}
}

func TestSweepTable(t *testing.T) {
	status, out, messages := sweepText(2, sweepArgs(t, sweepRoot, "-params -"), "Shift[0];note;A\n1,5;u;9\n2;v;16\n")
	if status != 0 || !strings.HasPrefix(out, "a,shift[0],status,") || !strings.Contains(messages, `"note"`) {
		t.Fatalf("status %d\n%s%s", status, out, messages)
	}
	rows := sweepCells(t, out)
	if len(rows) != 2 || !(math.Abs(rows[0][5]-1.5)+math.Abs(rows[1][4]-4) < 1e-7) {
		t.Errorf("wrong rows %v", rows)
	}
}

// The step from one chunk to the next is more than half a period here, so it lands on another branch.
func TestSweepKeepsItsBranchOnAnyNumberOfThreads(t *testing.T) {
	args := sweepArgs(t, sweepWaves, "-vary b=0:8:9 -vary a=0:30:151")
	_, out, _ := sweepText(1, args, "")
	rows := sweepCells(t, out)
	if len(rows) != 9*151 {
		t.Fatalf("%d rows", len(rows))
	}
	for _, row := range rows {
		if !(math.Abs(row[4]-row[0]-row[1]) < 1e-6) {
			t.Fatalf("the row %v has left the branch", row)
		}
	}
	for _, threads := range []int{2, 7} {
		if _, other, _ := sweepText(threads, args, ""); other != out {
			t.Errorf("%d threads give other output than one", threads)
		}
	}
}

// No line has a solution at its first point, so only its neighbour's first solution can show it the branch.
func TestSweepKeepsItsBranchAcrossLinesThatBeginWithFailures(t *testing.T) {
	const spec = "param a = 0, b = 0, c = 0\nvar x = 0, y = 1\nminimize -cos(x - a - b - c)\nsubject to\n  y^2 = a\n"
	args := sweepArgs(t, spec, "-vary c=0:5:6 -vary b=0:5:6 -vary a=-4.05:1.95:61")
	_, out, _ := sweepText(1, args, "")
	solved := 0
	for _, row := range sweepCells(t, out) {
		if row[2] > 0 {
			if solved++; !(math.Abs(row[5]-row[0]-row[1]-row[2]) < 1e-6) {
				t.Fatalf("the row %v has left the branch", row)
			}
		}
	}
	if _, other, _ := sweepText(5, args, ""); other != out || solved != 6*6*20 {
		t.Errorf("%d points are solved, or five threads give other output than one", solved)
	}
}

// interrupter cancels a sweep after its first rows.
type interrupter struct {
	bytes.Buffer
	cancel func()
}

func (w *interrupter) Write(text []byte) (int, error) {
	if w.Len() > 1000 {
		w.cancel()
	}
	return w.Buffer.Write(text)
}

func TestSweepInterruptedLeavesWholeRows(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	out, messages := &interrupter{cancel: cancel}, &strings.Builder{}
	status := sweepWith(ctx, 3, sweepArgs(t, sweepRoot, "-vary a=1:2:1e10"), cli.Streams{Out: out, Err: messages})
	want := "interrupted after " + strconv.Itoa(len(sweepCells(t, out.String()))) + " of 10000000000 rows"
	if status != 1 || !strings.HasSuffix(out.String(), "\n") || !strings.Contains(messages.String(), want) {
		t.Errorf("status %d, %q, want %q", status, messages, want)
	}
}

func TestSweepPlots(t *testing.T) {
	path := filepath.Join(t.TempDir(), "p.svg")
	for args, title := range map[string]string{
		"-vary a=-1:4:12":                      "s.quad over a",
		"-vary a=-1:4:4 -vary shift[0]=0:1:3":  "s.quad over a and shift[0]",
		"-params - -vary shift[1]=5:5:1":       "s.quad over a",
		"-params - -vary shift[1]=-1:1e-3:101": "s.quad over a and shift[1]",
	} {
		status, _, messages := sweepText(2, append(sweepArgs(t, sweepRoot, args), "-plot", path), "a\n4\n-1\n2\n")
		svg, _ := os.ReadFile(path)
		for _, text := range []string{title, "cost", "x", "y[1]", "failed"} {
			if status != 0 || !bytes.Contains(svg, []byte(">"+text+"</text>")) {
				t.Errorf("%s: status %d, or no %q in the plot; %s", args, status, text, messages)
			}
		}
	}
}

func TestSweepRefusals(t *testing.T) {
	for _, c := range []struct {
		args   string
		status int
		want   string
	}{
		{"", 2, "-vary or -params"},
		{"-vary a=0:1", 2, "NAME=FROM:TO:COUNT"},
		{"-vary a=0:0.1:0.5", 2, "whole number"},
		{"-vary a=0:5:1", 2, "both ends"},
		{"-vary a=0:1:2 -vary a=0:1:2", 2, "varied twice"},
		{"-vary a=0:1:2 -set a=3", 2, "both set and varied"},
		{"-vary a=1:1:1 -plot p.svg", 2, "one or two params"},
		{"-vary shfit=0:1:2", 1, "did you mean shift"},
		{"-vary shift=0:1:2", 1, "one entry, such as shift[0]"},
		{"-vary a=0:1:1e6 -vary shift[0]=0:1:1e6", 1, "limit"},
		{"-vary a=-2:-1:2", 1, "no point was solved"},
		{"-params -", 1, "standard input:3: a"},
	} {
		status, _, messages := sweepText(2, sweepArgs(t, sweepRoot, c.args), "a\n1\nx\n")
		if status != c.status || !strings.Contains(messages, c.want) {
			t.Errorf("%s: status %d, %s", c.args, status, messages)
		}
	}
}

func TestSweepShowsTheTimeLeft(t *testing.T) {
	var out, messages strings.Builder
	p := newProgress(cli.Streams{Out: &out, Err: &messages}, "quadgen sweep", "points", 400)
	p.done = 100
	if got, want := p.describe(29900*time.Millisecond), "100 of 400 points (25%), 0 failed, 1m30s left"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	p.shown = time.Time{}
	if p.write(nil); messages.Len() != 0 {
		t.Errorf("progress without a terminal: %q", &messages)
	}
}
