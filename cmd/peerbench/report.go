package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/quadgen/quadgen/cmd/peerbench/driver"
)

// section is a table of the report. Its marker names it in a Markdown page. One without a title is only for pages.
type section struct {
	marker, title string
	table         func() table
}

func (b *bench) sections() []section {
	return []section{
		{"machine", "Machine", b.machine},
		{"times", "Mean time of a call that was right, and the generated solver's speed over each peer", b.callTimes},
		{"spread", "Median and worst call of each sequence", b.spread},
		{"groups", "Cold calls by group", b.groups},
		{"methods", "The paper's method against Lagrange-Newton", b.methods},
		{"programs", "Linear and quadratic programs", func() table { return b.comparison(b.programs()) }},
		{"loops", "Nonlinear control and estimation", func() table { return b.comparison(b.inGroups("control", "rti", "horizon")) }},
		{"kinks", "Kinks against slack variables", b.kinks},
		{"builds", "Generating and compiling", b.builds},
		{"losses", "Where a peer does better", b.losses},
		{"targets", "Targets", b.targets},
		{"headline", "", b.headline},
	}
}

// print writes the tables that have rows, and names the peers that are missing.
func (b *bench) print(out io.Writer) {
	for _, s := range b.sections() {
		if t := s.table(); len(t) > 1 && s.title != "" {
			fmt.Fprintf(out, "%s\n\n%s\n", s.title, t)
		}
	}
	for _, message := range b.missing {
		fmt.Fprintln(out, message)
	}
}

func (b *bench) machine() table {
	processor := "unknown"
	info, _ := os.ReadFile("/proc/cpuinfo") // other systems have none
	if found := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); found != nil {
		processor = string(found[1])
	}
	t := table{
		{"Part", "Version"},
		{"processor", fmt.Sprintf("%s, %d cores, %s/%s", processor, runtime.NumCPU(), runtime.GOOS, runtime.GOARCH)},
	}
	if version, err := output(exec.Command("go", "env", "GOVERSION", "GOAMD64")); err == nil {
		t = append(t, []string{"Go", strings.Replace(version, "\n", ", GOAMD64=", 1)})
	}
	if version, err := output(exec.Command(compiler, "--version")); err == nil && len(b.peers()) > 0 {
		version, _, _ = strings.Cut(version, "\n")
		t = append(t, []string{"C", version + ", -O2 -march=native"})
	}
	for _, s := range b.peers() {
		if s.version != "" {
			t = append(t, []string{s.title, s.version})
		}
	}
	return t
}

// general lists the solvers that take any spec.
func (b *bench) general() []solver {
	return slices.DeleteFunc(slices.Clone(b.solvers), func(s solver) bool { return !slices.Contains(generalSolvers, s.name) })
}

func (b *bench) peers() []solver {
	return slices.DeleteFunc(slices.Clone(b.solvers), func(s solver) bool { return !s.isPeer() })
}

// callTimes has a row for each workload, but leaves the built-in ones that other tables sum up to -v.
func (b *bench) callTimes() table {
	t := table{{"Workload", "Calls"}}
	for _, s := range b.general() {
		t.add(s.title)
		if b.verbose {
			t.add("iterations")
		}
	}
	peers := slices.DeleteFunc(b.general(), func(s solver) bool { return !s.isPeer() })
	for _, s := range peers {
		t.add("over " + s.title)
	}
	for _, w := range b.workloads {
		if w.path.scenario != nil || b.builtIn && !b.verbose && (w.group() == "size" || slices.Contains(publishedGroups, w.group())) {
			continue
		}
		if t = append(t, []string{w.name, "cold"}); len(w.calls) > 1 {
			t[len(t)-1][1] = fmt.Sprint(len(w.calls) - 1)
		}
		for _, s := range b.general() {
			r := w.results[s.name]
			if t.add(meanTime(r)); b.verbose {
				t.add(meanIterations(r))
			}
		}
		for _, s := range peers {
			t.add(times(b.speedup(w, s.name)))
		}
	}
	return t
}

// meanTime is that of the right answers. It says so where there are others.
func meanTime(r *result) string {
	right := r.times()
	switch {
	case r == nil:
		return absent
	case r.allRight():
		return duration(mean(right))
	case len(right) > 0:
		return fmt.Sprintf("%s (%d right)", duration(mean(right)), len(right))
	case slices.ContainsFunc(r.timed(), func(a answer) bool { return a.outcome == driver.Answered }):
		return "wrong"
	}
	return "failed"
}

func meanIterations(r *result) string {
	if r == nil {
		return absent
	}
	return fmt.Sprintf("%.4g", r.iterations())
}

func (b *bench) spread() table {
	t := table{{"Workload"}}
	for _, s := range b.general() {
		t.add(s.title+" median", "worst")
	}
	for _, w := range b.workloads {
		if len(w.calls) > 1 && w.isFor(generated) && w.path.scenario == nil {
			t = append(t, []string{w.name})
			for _, s := range b.general() {
				right := w.results[s.name].times()
				t.add(duration(median(right)), duration(greatest(right)))
			}
		}
	}
	return t
}

// groups sums up the published problems, or the user's, by group and then all together.
func (b *bench) groups() table {
	t := table{{"Group", "Solver", "Right", "Median", "Worst", "Generated is faster by: geometric mean", "at least"}}
	var names []string
	for _, w := range b.workloads {
		if len(w.calls) == 1 && !slices.Contains(names, w.group()) && (!b.builtIn || slices.Contains(publishedGroups, w.group())) {
			names = append(names, w.group())
		}
	}
	add := func(title string, workloads []*workload) {
		for _, s := range b.general() {
			var right []float64
			for _, w := range workloads {
				right = append(right, w.results[s.name].times()...)
			}
			t = append(t, []string{title, s.title, outOf(len(right), len(workloads))})
			t.add(duration(median(right)), duration(greatest(right)))
			if ratios := b.speedups(workloads, s.name); s.name != generated {
				t.add(times(geometricMean(ratios)), times(least(ratios)))
			}
		}
	}
	for _, name := range names {
		add(name, b.inGroups(name))
	}
	if len(names) > 1 {
		add("all", b.inGroups(names...))
	}
	return t
}

// methods pairs the workloads NAME_interpolated and NAME_newton.
func (b *bench) methods() table {
	t := table{{"Problem", "Method", "Time", "Steps", "Solver, bytes", "Code, bytes", "Time over Newton's"}}
	for _, w := range b.workloads {
		problem, ok := strings.CutSuffix(w.name, "_interpolated")
		newton := b.named(problem + "_newton")
		if !ok || w.results[generated] == nil || newton.results[generated] == nil {
			continue
		}
		add := func(method string, w *workload) {
			r := w.results[generated]
			t = append(t, []string{problem, method, meanTime(r), meanIterations(r)})
			t.add(fmt.Sprintf("%.0f", r.Bytes), fmt.Sprintf("%.0f", b.code["timed/"+w.ID]))
		}
		add("interpolated", w)
		t.add(times(slowdown(w.results[generated], newton.results[generated])))
		add("newton", newton)
		if r := w.results[hand]; r != nil {
			t = append(t, []string{problem, "interpolated, by hand", meanTime(r), meanIterations(r), "", ""})
			t.add(times(slowdown(r, newton.results[generated])))
		}
	}
	return t
}
