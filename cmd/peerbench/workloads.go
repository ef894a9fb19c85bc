package main

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/quadgen/quadgen/cmd/internal/cli"
	"github.com/quadgen/quadgen/gen"
)

// workload is a spec and the calls that are made to it.
type workload struct {
	name string // GROUP/PROBLEM
	file string
	edit [2]string // a part of the spec, and what takes its place
	path path      // the zero path is one cold call

	horizon    int    // if it has one, every solver shifts its last answer before a warm call
	iterations int    // the budget of a warm call; 0 to converge
	slack      string // the smooth form that the peers get instead; further unknowns follow the spec's

	scaled string   // the workload that is the same problem in a form that may suit a peer better
	only   []string // the solvers that it is for; nil for all that can take it

	// Set by load.
	ID, Text string // for the template of the Go program; the ID names the generated package and the C model
	spec     *gen.Spec
	calls    []call

	quadratic bool       // set with the peers' C
	cost      *buildCost // if it was measured

	tries   []*result          // one for each solver and setting
	results map[string]*result // by solver, the best of its tries
}

// Where the built-in workloads' specs are, from the checkout's root.
const (
	published = "gen/internal/regression/testdata/"
	own       = "cmd/peerbench/specs/"
)

// The folders of published problems. The targets are set for the standard ones; the rest were picked for being hard.
var (
	standardGroups  = []string{"equality", "inequality", "general"}
	publishedGroups = []string{"equality", "inequality", "general", "difficult"}
)

// generalSolvers take any spec.
var generalSolvers = []string{generated, referenceSolver, nlopt, ipopt}

// builtIn lists the workloads of a run that names no file.
func builtIn(root string) ([]*workload, error) {
	tracking := path{calls: 256, swings: []string{"torque=9.5:10.5:4"}}
	drive := func(torque, speed string) path {
		return path{calls: 1000, swings: []string{"torque=" + torque + ":2", "speed=" + speed + ":1"}}
	}
	loop := path{calls: 60, feeds: []string{"angle0=angle[1]", "rate0=rate[1]"}, swings: []string{"rate0=-0.03:0.03:3"}}
	eesm, pmsm := drive("-140:200", "0:4000"), drive("-140:200", "0:1500")
	// The cost's slope along the share is about 1e6, at which SLSQP mostly fails. This brings it near the other slopes.
	rescale := [2]string{"var share = 1", "var parts = 1e4\nlet share = parts/1e4"}
	forNLopt, withHand := []string{nlopt}, append([]string{hand}, generalSolvers...)
	all := []*workload{
		{name: "paper/eesm_currents", file: published + "paper/eesm_currents.quad", scaled: "scaled/eesm"},
		{name: "paper/eesm_drifting", file: published + "paper/eesm_drifting.quad", scaled: "scaled/eesm"},
		{name: "paper/eesm_interpolated", file: published + "paper/eesm_interpolated.quad", only: withHand},
		{name: "paper/eesm_newton", file: published + "paper/eesm_newton.quad"},
		{name: "paper/ellipse_interpolated", file: published + "paper/ellipse_interpolated.quad"},
		{name: "paper/ellipse_newton", file: published + "paper/ellipse_newton.quad"},
		{name: "tracking/eesm", file: published + "paper/eesm_drifting.quad", path: tracking, scaled: "scaled/tracking"},
		{name: "drive/eesm", file: published + "limits/eesm.quad", path: drive("-100:150", "0:2800")},
		{name: "drive/pmsm", file: published + "limits/pmsm.quad", path: drive("-90:130", "0:1000")},
		{name: "drive/eesmdrive", file: "specs/eesmdrive.quad", path: eesm, scaled: "scaled/eesmdrive"},
		{name: "drive/pmsmdrive", file: "specs/pmsmdrive.quad", path: pmsm, scaled: "scaled/pmsmdrive"},
		{name: "loop/pendulum4", file: published + "limits/pendulum4.quad", path: loop},
		{name: "loop/pendulum40", file: published + "limits/pendulum40.quad", path: loop},
		{name: "scaled/eesm", file: own + "eesm_scaled.quad"},
		{name: "scaled/tracking", file: own + "eesm_scaled.quad", path: tracking, only: forNLopt},
		{name: "scaled/eesmdrive", file: "specs/eesmdrive.quad", edit: rescale, path: eesm, only: forNLopt},
		{name: "scaled/pmsmdrive", file: "specs/pmsmdrive.quad", edit: rescale, path: pmsm, only: forNLopt},
	}
	for _, size := range []string{"4", "8", "16", "32"} {
		for _, method := range []string{"interpolated", "newton"} {
			edit := [2]string{"N = 4", "N = " + size + "\noption method = " + method}
			all = append(all, &workload{name: "size/dense" + size + "_" + method, file: own + "dense.quad", edit: edit})
		}
	}
	all = withOtherForms(slices.Concat(all, programs(), loops()))
	for _, w := range all {
		if w.file = filepath.Join(root, w.file); w.slack != "" {
			w.slack = filepath.Join(root, w.slack)
		}
		if w.only == nil {
			w.only = generalSolvers
		}
	}
	for _, group := range publishedGroups {
		found, err := find(filepath.Join(root, published, group), path{})
		if err != nil {
			return nil, err
		}
		for _, w := range found {
			w.only, all = generalSolvers, append(all, w)
		}
	}
	return all, nil
}

// find makes a workload of a file, or of each spec in and below a folder. Its group is its folder's name.
func find(place string, p path) (found []*workload, err error) {
	if info, err := os.Stat(place); err == nil && info.IsDir() {
		place += string(filepath.Separator) // so that a link to a folder is followed
	}
	err = filepath.WalkDir(place, func(file string, entry fs.DirEntry, err error) error {
		if err != nil {
			return fmt.Errorf("cannot read %s: %w", file, cli.Cause(err))
		}
		if entry.IsDir() || file != place && filepath.Ext(file) != ".quad" {
			return nil
		}
		whole, err := filepath.Abs(file)
		name := filepath.Base(filepath.Dir(whole)) + "/" + strings.TrimSuffix(entry.Name(), ".quad")
		found = append(found, &workload{name: name, file: file, path: p})
		return err
	})
	if err == nil && len(found) == 0 {
		err = fmt.Errorf("%s holds no .quad file", place)
	}
	return found, err
}

// choose keeps the workloads whose names match, and their scaled forms.
func choose(all []*workload, pattern *regexp.Regexp) (chosen []*workload) {
	needed := map[string]bool{}
	for _, w := range all {
		if pattern.MatchString(w.name) {
			needed[w.name], needed[w.scaled] = true, true
		}
	}
	for _, w := range all {
		if needed[w.name] {
			chosen = append(chosen, w)
		}
	}
	return chosen
}

func (w *workload) group() string {
	group, _, _ := strings.Cut(w.name, "/")
	return group
}

func (w *workload) problem() string { return strings.TrimPrefix(w.name, w.group()+"/") }

func (w *workload) isFor(solver string) bool {
	if w.only != nil {
		return slices.Contains(w.only, solver)
	}
	return slices.Contains(generalSolvers, solver) || w.quadratic && (solver == daqp || solver == osqp)
}

// load reads the spec and works out the calls.
func (w *workload) load(number int) error {
	text, err := os.ReadFile(w.file)
	if err != nil {
		return fmt.Errorf("cannot read %s: %w", w.file, cli.Cause(err))
	}
	before, after, found := strings.Cut(string(text), w.edit[0])
	if !found {
		return fmt.Errorf("%s does not hold %q, which the workload %s replaces", w.file, w.edit[0], w.name)
	}
	w.ID, w.Text, w.results = fmt.Sprintf("w%d", number), before+w.edit[1]+after, map[string]*result{}
	if w.spec, err = gen.Parse(w.file, []byte(w.Text)); err != nil {
		return err
	}
	first, err := firstCall(w.spec, w.Text)
	if err == nil {
		w.calls, err = w.path.follow(w.spec, first)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", w.file, err)
	}
	return nil
}
