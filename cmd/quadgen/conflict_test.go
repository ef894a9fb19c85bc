package main

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/cmd/internal/cli"
	"github.com/quadgen/quadgen/gen"
)

func TestSolveNamesTheConflictAndOnlyThat(t *testing.T) {
	inFolderWith(t, tree{"a.quad": mover + "  arrive: x[3] >= 2\n  u[4] >= 0.5\n"})
	want := "\nconflict\n  line 7: start\n  line 8: move[0..2]\n  line 9: push[0..2]\n  line 11: arrive\n\n"
	if out, _ := quadgen(t, "solve a.quad", cli.Failed, "infeasible"); !strings.Contains(out, want) {
		t.Errorf("got\n%s\nwant it to hold%s", out, want)
	}
	out, _ := quadgen(t, "solve -json a.quad", cli.Failed, "infeasible")
	var result struct{ Conflict []string }
	if err := json.Unmarshal([]byte(out), &result); err != nil || strings.Join(result.Conflict, " ") != "start move push arrive" {
		t.Errorf("got %v from\n%s", err, out)
	}
}

func TestNeighboursAreJoined(t *testing.T) {
	c := culprit{gen.Field{Name: "c", Dims: []int{5, 4}}, 1, []int{0, 1, 3, 4, 5, 7, 11, 16, 17}}
	if got, want := strings.Join(c.runs(), " "), "c[0..1,0..1] c[0..2,3] c[4,0..1]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAConflictIsNamedBesideHiddenUnknowns(t *testing.T) {
	inFolderWith(t, tree{"a.quad": "var x, y, z\nminimize abs(z)\nsubject to\nx + y >= 3\nz = x\nnear: abs(x) + abs(y) <= 1\n"})
	want := "\nconflict\n  line 4: C1\n  line 6: near\n\n"
	if out, _ := quadgen(t, "solve a.quad", cli.Failed, "infeasible"); !strings.Contains(out, want) {
		t.Errorf("got\n%s\nwant it to hold%s", out, want)
	}
}
