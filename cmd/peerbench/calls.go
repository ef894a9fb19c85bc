package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/quadgen/quadgen/gen"
)

// call is one call to a solver.
type call struct {
	params    []float64
	minimum   float64   // the published cost, or NaN
	reference []float64 // the reference's answer
}

// firstCall reads the params and the cost of the first call in a spec's script: the comments that start with "#>", as
// gen/internal/regression describes them. Without a script, that is the defaults and no cost.
func firstCall(spec *gen.Spec, text string) (call, error) {
	var script strings.Builder
	for line := range strings.Lines(text) {
		if line, ok := strings.CutPrefix(strings.TrimSpace(line), "#>"); ok {
			script.WriteString(line + ";")
		}
	}
	c, called := call{params: spec.Defaults(), minimum: math.NaN()}, false
	for command := range strings.SplitSeq(strings.ReplaceAll(script.String(), `\;`, " "), ";") {
		var err error
		switch words := strings.Fields(command); {
		case len(words) < 2:
		case words[0] == "want" && called:
			return c, nil
		case words[0] == "want":
			called = true
		case words[0] == "set" && !called:
			err = assign(spec, c.params, words[1], words[2:])
		case words[0] == "cost" || words[0] == "cost-at-most":
			c.minimum, err = strconv.ParseFloat(words[1], 64)
		}
		if err != nil {
			return c, fmt.Errorf("#> %s: %w", strings.TrimSpace(command), err)
		}
	}
	return c, nil
}

func assign(spec *gen.Spec, params []float64, name string, words []string) error {
	for _, field := range spec.Params() {
		if field.Name == name && field.Size() == len(words) {
			values, err := numbers(words)
			copy(params[field.Offset:], values)
			return err
		}
	}
	return fmt.Errorf("there is no param %s of %d entries", name, len(words))
}

func numbers(words []string) (values []float64, err error) {
	for _, word := range words {
		value, err := strconv.ParseFloat(word, 64)
		if err != nil {
			return nil, fmt.Errorf("%q is not a number", word)
		}
		values = append(values, value)
	}
	return values, nil
}

// path says how the params change from call to call.
type path struct {
	calls  int      // after the first
	swings []string // PARAM=LOW:HIGH:CYCLES: a sine wave; on a param that is fed, it is added as a disturbance
	feeds  []string // PARAM=VAR: the param takes that entry of the last answer, which closes a loop

	scenario scenario // in place of swings and feeds
	cold     bool     // every call follows a reset
	shared   *shared  // if several workloads make these calls to one spec
}

// shared keeps the calls of a path, so that its loop is closed only once.
type shared struct {
	once  sync.Once
	calls []call
	err   error
}

// follow lists the calls. The reference closes the loop, so that every solver gets the same params.
func (p path) follow(spec *gen.Spec, first call) ([]call, error) {
	s := cmp.Or(p.shared, new(shared))
	s.once.Do(func() { s.calls, s.err = p.close(spec, first) })
	return s.calls, s.err
}

func (p path) close(spec *gen.Spec, c call) ([]call, error) {
	solver := spec.Solver()
	t := tick{Rand: rand.New(rand.NewPCG(1, 1)), spec: spec}
	var calls []call
	for k := range p.calls + 1 {
		if p.calls > 0 {
			c = call{params: slices.Clone(c.params), minimum: math.NaN()}
			if err := p.move(spec, c.params, k, solver.Vars); err != nil {
				return nil, err
			}
		}
		if p.cold {
			solver.Reset()
		}
		if p.scenario != nil {
			t.number, t.last = k, slices.Clone(solver.Vars)
			c.params = t.play(p.scenario, c.params, solver)
		} else {
			solver.Solve(spec.Problem(c.params))
		}
		c.reference = slices.Clone(solver.Vars)
		calls = append(calls, c)
	}
	return calls, nil
}

// move changes the params to those of call k.
func (p path) move(spec *gen.Spec, params []float64, k int, last []float64) error {
	fed := map[int]float64{}
	for _, feed := range p.feeds {
		param, unknown, _ := strings.Cut(feed, "=")
		to, err := locate(spec.Params(), "param", param)
		if err != nil {
			return err
		}
		from, err := locate(spec.Vars(), "var", unknown)
		if err != nil {
			return err
		}
		if len(last) > 0 {
			params[to] = last[from]
		}
		fed[to] = params[to]
	}
	for _, swing := range p.swings {
		param, wave, _ := strings.Cut(swing, "=")
		to, err := locate(spec.Params(), "param", param)
		if err != nil {
			return err
		}
		v, err := numbers(strings.Split(wave, ":"))
		if err != nil || len(v) != 3 {
			return fmt.Errorf("the swing %q is not PARAM=LOW:HIGH:CYCLES", swing)
		}
		low, high, cycles := v[0], v[1], v[2]
		params[to] = fed[to] + (low+high)/2 + (high-low)/2*math.Sin(2*math.Pi*cycles*float64(k)/float64(p.calls))
	}
	return nil
}

// locate finds a scalar, or an entry NAME[i] counted row by row, among flattened fields.
func locate(fields []gen.Field, kind, entry string) (int, error) {
	for _, f := range fields {
		if entry == f.Name && f.Size() == 1 {
			return f.Offset, nil
		}
		index, ok := strings.CutPrefix(strings.TrimSuffix(entry, "]"), f.Name+"[")
		if i, err := strconv.Atoi(index); ok && err == nil && i >= 0 && i < f.Size() {
			return f.Offset + i, nil
		}
	}
	return 0, fmt.Errorf("%q is neither a scalar %s nor an entry of one, such as x[0]", entry, kind)
}
