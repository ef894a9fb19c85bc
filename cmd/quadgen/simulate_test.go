package main

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/cmd/internal/cli"
)

// mover drives x to its goal as fast as its limit allows: by 0.5 a tick.
const mover = `const N = 5, h = 0.5
let speed(x, u) = u
param x0 = 0, goal = 2, wall = inf
var x[N+1], u[N]
minimize sumsq(x - goal) + 1e-9*sumsq(u)
subject to
  start: x[0] = x0
  move: x[k+1] = euler(speed, x[k], u[k], h) for k = 0..N-1
  push: -1 <= u <= 1
  x[1..N] <= wall
`

// columns reads a table, by its header.
func columns(t *testing.T, table string) (header string, cells map[string][]string) {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(table)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	cells = map[string][]string{}
	for _, row := range rows[1:] {
		for i, cell := range row {
			cells[rows[0][i]] = append(cells[rows[0][i]], cell)
		}
	}
	return strings.Join(rows[0], " "), cells
}

func checkColumn(t *testing.T, cells []string, want ...float64) {
	t.Helper()
	if len(cells) != len(want) {
		t.Fatalf("got %v, want %v", cells, want)
	}
	for i, cell := range cells {
		if got, err := strconv.ParseFloat(cell, 64); err != nil || math.Abs(got-want[i]) > 1e-6 {
			t.Fatalf("got %v, want %v", cells, want)
		}
	}
}

func TestSimulateClosesTheLoop(t *testing.T) {
	inFolderWith(t, tree{"a.quad": mover})
	out, _ := quadgen(t, "simulate -ticks 6 -next x0=x[1] -next goal=if(tick<4,goal,x0-1) -show u[0] -show -x[0..1] a.quad", cli.Done)
	header, cells := columns(t, out)
	if want := "tick status iterations cost x0 goal u[0] (-x[0..1])[0] (-x[0..1])[1]"; header != want {
		t.Errorf("the header is %s, want %s", header, want)
	}
	checkColumn(t, cells["tick"], 0, 1, 2, 3, 4, 5)
	checkColumn(t, cells["x0"], 0, 0.5, 1, 1.5, 2, 2)
	checkColumn(t, cells["goal"], 2, 2, 2, 2, 2, 1)
	checkColumn(t, cells["u[0]"], 1, 1, 1, 1, 0, -1)
	checkColumn(t, cells["cost"][:2], 7.5, 3.5)
}

func TestThePlantMayDifferFromTheModel(t *testing.T) {
	inFolderWith(t, tree{"a.quad": mover})
	for _, step := range []string{"euler", "rk4", "radau"} {
		out, _ := quadgen(t, "simulate -ticks 3 -next x0="+step+"(speed,x0,u[0]/2,h) a.quad", cli.Done)
		_, cells := columns(t, out)
		checkColumn(t, cells["x0"], 0, 0.25, 0.5)
	}
}

func TestSimulatePlotsInputsLimitsAndFailures(t *testing.T) {
	inFolderWith(t, tree{"a.quad": mover})
	out, _ := quadgen(t, "simulate -ticks 4 -set wall=1 -next x0=if(tick==1,3,0) -plot a.svg a.quad", cli.Done,
		"1 of 4 ticks failed: 1 infeasible")
	if _, cells := columns(t, out); strings.Join(cells["status"], " ") != "solved solved infeasible solved" {
		t.Errorf("the statuses are %v", cells["status"])
	}
	picture, _ := os.ReadFile("a.svg")
	for text, want := range map[string]int{">x0<": 2, ">u[0]<": 2, ">limit<": 2, ">failed<": 2, ">u[1]<": 0, ">x[0]<": 0} {
		if got := strings.Count(string(picture), text); got != want {
			t.Errorf("the picture has %s %d times, want %d", text, got, want)
		}
	}
	quadgen(t, "simulate -ticks 2 -set wall=-9 -next x0=0 a.quad", cli.Failed, "no tick was solved")
}

func TestABadSimulationWritesNothing(t *testing.T) {
	inFolderWith(t, tree{"a.quad": mover})
	for args, messages := range map[string][]string{
		"-next x0=x[1] -show gaol -next goal=1+": {"-show:1:1: gaol is not declared; did you mean goal?", "-next goal:1:2: "},
		"-next x=1":                              {"x is a var"},
		"-next x0=x":                             {"x0 is a scalar, but its value is a vector of 6"},
		"-next x0=1 -next x0=2":                  {"x0 has a next value already"},
		"-next x0=x[tick]":                       {"-next x0:1:3: index 6 is out of range", "at tick 6"},
		"-next x0=0 -show x[0..tick]":            {"at tick 1"},
		"-next x0=0 -set goal=inf":               {"goal is infinite"},
		"-next x0=0 -ticks 2000000000":           {"the limit is"},
	} {
		out, _ := quadgen(t, "simulate -plot a.svg a.quad "+args, cli.Failed, messages...)
		if _, err := os.Stat("a.svg"); out != "" || err == nil {
			t.Errorf("%s wrote a picture, or %q", args, out)
		}
	}
	for _, args := range []string{"", "-next x0", "-next x0=1 -ticks 0"} {
		quadgen(t, "simulate a.quad "+args, cli.BadUsage, "usage: ")
	}
}

func TestColumnsStayDistinct(t *testing.T) {
	inFolderWith(t, tree{"a.quad": "param tick = 7, status\nvar cost\nminimize (cost - tick)^2"})
	for args, want := range map[string]string{
		"simulate -ticks 1 -next tick=tick+1 -show cost -show cost": "tick status iterations cost spec.tick spec.cost spec.cost #2",
		"sweep -vary status=0:1:2":                                  "spec.status status cost spec.cost",
	} {
		out, _ := quadgen(t, args+" a.quad", cli.Done)
		header, cells := columns(t, out)
		if checkColumn(t, cells["spec.cost"][:1], 7); header != want {
			t.Errorf("%s: the header is %s, want %s", args, header, want)
		}
	}
}

func TestInfiniteLimitsOnTheCommandLine(t *testing.T) {
	inFolderWith(t, tree{"a.quad": mover, "walls.csv": "wall\n1\nInf\n-inf\n", "goals.csv": "goal\n1\ninf\n"})
	out, _ := quadgen(t, "sweep -params walls.csv a.quad", cli.Done, "1 infeasible")
	_, cells := columns(t, out)
	if checkColumn(t, cells["x[5]"][:2], 1, 2); strings.Join(cells["wall"], " ") != "1 inf -inf" {
		t.Errorf("the limits are %v", cells["wall"])
	}
	quadgen(t, "sweep -params goals.csv a.quad", cli.Failed, "goals.csv:3: ")
	quadgen(t, "sweep -vary wall=0:inf:3 a.quad", cli.Failed, "must be finite")
	quadgen(t, "solve -json -set wall=Infinity a.quad", cli.Done)
	if out, _ := quadgen(t, "solve -json -set goal=inf a.quad", cli.Failed, "goal is infinite"); !json.Valid([]byte(out)) {
		t.Errorf("this is not JSON:\n%s", out)
	}
}
