package kernels_test

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/emit"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/method"
	"github.com/quadgen/quadgen/gen/internal/spec"
	"github.com/quadgen/quadgen/gen/internal/usermodule"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

const program = `package main

import (
	"encoding/gob"
	"os"
%s)

func main() { gob.NewEncoder(os.Stdout).Encode([]map[string][]float64{%s}) }
`

// probe compiles the solvers, and gives what testdata/probe.go finds in each.
func probe(t *testing.T, solvers []*method.Solver) (found []map[string][]float64) {
	module, target := usermodule.New(t), emit.Target{Package: "solver"}
	var imports, calls string
	for i, s := range solvers {
		name := fmt.Sprint("s", i)
		module.Write(name+"/solver.go", must(emit.Source(s.Package, target)))
		module.Write(name+"/tables.go", must(emit.Tables(s.Package, target)))
		module.Write(name+"/probe.go", must(os.ReadFile("testdata/probe.go")))
		imports, calls = imports+fmt.Sprintf("%s %q\n", name, usermodule.Path+"/"+name), calls+name+".Probe(), "
	}
	module.Write("main.go", fmt.Appendf(nil, program, imports, calls))
	if err := gob.NewDecoder(bytes.NewReader(must(exec.Command(module.Build()).Output()))).Decode(&found); err != nil {
		t.Fatal(err)
	}
	return found
}

// The plain rules of differentiation, applied to every row by itself, know nothing of blocks, loops or tables.
func TestKernelsAgreeWithPlainDerivatives(t *testing.T) {
	checkFiles(t, must(filepath.Glob("testdata/*.quad")))
}

func checkFiles(t *testing.T, files []string) {
	var solvers []*method.Solver
	for _, file := range files {
		solvers = append(solvers, must(method.Build(must(spec.Parse(file, must(os.ReadFile(file)))))))
	}
	for i, found := range probe(t, solvers) {
		t.Run(strings.TrimSuffix(filepath.Base(files[i]), ".quad"), func(t *testing.T) {
			c := checker{T: t, Solver: solvers[i], g: solvers[i].Graph, found: found}
			c.kernel("Evaluate", 0.5)
			c.kernel("Values", 0)
			c.kernel("Linearize", 1)
			c.measures()
			c.rates()
		})
	}
}

type checker struct {
	*testing.T
	*method.Solver
	g     *expr.Graph
	found map[string][]float64
	point []float64
}

func (c *checker) values(nodes ...*expr.Node) []float64 {
	return new(expr.Graph).Evaluate(nodes, func(leaf *expr.Node) float64 {
		if leaf.Op == expr.Param {
			return c.Defaults[leaf.Index]
		}
		return c.point[leaf.Index]
	})
}

// differ describes the first difference beyond rounding. What is not finite by the plain rules may be anything.
func (c *checker) differ(got []float64, want ...*expr.Node) string {
	values, largest := c.values(want...), 0.0
	for _, v := range values {
		if !math.IsNaN(v - v) {
			largest = max(largest, math.Abs(v))
		}
	}
	for i, v := range values {
		if !math.IsNaN(v-v) && !(math.Abs(got[i]-v) <= 1e-10*math.Abs(v)+1e-13*largest) {
			return fmt.Sprintf("entry %d is %v, want %v", i, got[i], v)
		}
	}
	return ""
}

func (c *checker) expect(name string, from int, want ...*expr.Node) {
	if fault := c.differ(c.found[name][from:], want...); fault != "" {
		c.Errorf("%s: %s", name, fault)
	}
}

func (c *checker) rest() *expr.Node { return c.g.Add(c.Rest.Known, c.g.Sum(c.Parts(c.Rest)...)) }

func (c *checker) gradient(f *expr.Node) []*expr.Node {
	gradient := make([]*expr.Node, c.N)
	for _, d := range c.g.Gradient(f) {
		gradient[d.Index] = d.Value
	}
	return gradient
}

// lagrangian has the probe's multipliers for so many rows.
func (c *checker) lagrangian(weight float64, rows int) *expr.Node {
	sum := c.g.Mul(c.g.Const(weight), c.rest())
	for i, value := range c.Values[:rows] {
		sum = c.g.Add(sum, c.g.Mul(c.g.Const(c.found["dual"][c.N+i]), value))
	}
	return sum
}

func (c *checker) kernel(name string, weight float64) {
	c.point = c.found[name+" point"]
	c.expect(name+" cost", 0, c.rest())
	if c.expect(name+" point", c.N, c.Values...); name == "Values" {
		return
	}
	c.expect(name+" gradient", 0, c.gradient(c.rest())...)
	var jacobian []*expr.Node
	for i, value := range c.Values {
		slopes := c.gradient(value)
		for _, j := range c.Support[i] {
			jacobian = append(jacobian, slopes[j])
		}
	}
	c.expect(name+" jacobian", 0, jacobian...)
	fault := c.hessianFault(name, c.lagrangian(weight, c.M))
	if fault != "" && (name == "Evaluate" || c.hessianFault(name, c.lagrangian(weight, 0)) != "") {
		c.Errorf("%s hessian: %s", name, fault)
	}
}

// hessianFault also compares the entries that the pattern leaves out, with 0.
func (c *checker) hessianFault(kernel string, lagrangian *expr.Node) string {
	plain := map[[2]int]*expr.Node{}
	for _, first := range c.g.Gradient(lagrangian) {
		for _, second := range c.g.Gradient(first.Value) {
			plain[[2]int{max(first.Index, second.Index), min(first.Index, second.Index)}] = second.Value
		}
	}
	var want []*expr.Node
	for _, e := range c.Package.Structure.Hessian {
		want = append(want, plain[[2]int{e.Row, e.Column}])
		delete(plain, [2]int{e.Row, e.Column})
	}
	for _, omitted := range plain {
		want = append(want, omitted)
	}
	return c.differ(append(c.found[kernel+" hessian"], make([]float64, len(plain))...), want...)
}

func (c *checker) measures() {
	written, worst := cmp.Or(c.Written, c.Problem), c.g.Const(0)
	for _, r := range written.Rows {
		worst = c.g.Max(worst, c.g.Max(c.g.Sub(cmp.Or(r.Lower, r.Body), r.Body), c.g.Sub(r.Body, cmp.Or(r.Upper, r.Body))))
	}
	c.expect("measures", 0, written.Cost)
	c.expect("measures", 1, worst)
}

// rates checks those along the params themselves. The multiplier of a square moves with its weight.
func (c *checker) rates() {
	g, first := c.g, c.M-c.Squares
	sum := c.lagrangian(1, first)
	for i, weight := range c.Weights {
		residual := c.values(g.Sub(c.Values[first+i], c.Slots[c.N+first+i].Lower))[0]
		sum = g.Add(sum, g.Mul(g.Mul(weight, g.Const(2*residual)), c.Values[first+i]))
	}
	moving := append(c.gradient(sum), c.Values...)
	for i := range moving {
		moving[i] = cmp.Or(moving[i], g.Const(0))
	}
	c.expect("rates", 0, g.Along(moving, func(leaf *expr.Node) *expr.Node {
		if leaf.Op == expr.Param {
			return g.Const(c.Defaults[leaf.Index])
		}
		return nil
	})...)
}
