// Package spec turns the text of a .quad file into a checked problem of scalar expressions.
package spec

import "github.com/quadgen/quadgen/gen/internal/expr"

// Problem is a checked spec. Vectors and matrices are flattened row by row, in the order of their declarations.
type Problem struct {
	File   string // as given to Parse
	Source string // the decoded text, with \n line ends
	Graph  *expr.Graph

	Params      []Field
	Vars        []Field
	Multipliers []Field // one for each constraint; its entries are Rows

	Defaults  []float64    // one for each parameter
	Unlimited []bool       // one for each parameter: it is used only in limits, so it may be infinite
	Start     []*expr.Node // one for each unknown; may depend on parameters, and that of a hidden one on earlier unknowns
	Cost      *expr.Node   // as written, also under Maximize
	CostPos   Pos
	Maximize  bool
	Rows      []Row
	Options   Options
	Written   *Problem // the problem as written, where this one is its smooth form; else nil

	symbols map[string]*symbol // for Value
}

// Visible counts the entries of Vars and of Multipliers. The unknowns and rows after those are hidden from the user.
func (p *Problem) Visible() (unknowns, rows int) { return entries(p.Vars), entries(p.Multipliers) }

func entries(fields []Field) int {
	if len(fields) == 0 {
		return 0
	}
	last := fields[len(fields)-1]
	return last.Offset + last.Size()
}

// Roots lists the cost, then the lower limit, body and upper limit of each row, then the start. Absent limits are nil.
func (p *Problem) Roots() []*expr.Node {
	roots := []*expr.Node{p.Cost}
	for _, r := range p.Rows {
		roots = append(roots, r.Lower, r.Body, r.Upper)
	}
	return append(roots, p.Start...)
}

// Clone is the problem in a new graph that holds nothing else, and without the names that Value needs. It only reads p.
func (p *Problem) Clone() *Problem {
	clone := *p
	clone.Graph, clone.symbols = &expr.Graph{}, nil
	clone.SetRoots(clone.Graph.Copy(p.Roots()))
	return &clone
}

// SetRoots replaces what Roots lists.
func (p *Problem) SetRoots(roots []*expr.Node) {
	rows := make([]Row, len(p.Rows))
	p.Cost, roots = roots[0], roots[1:]
	for i, r := range p.Rows {
		rows[i], roots = Row{roots[0], roots[1], roots[2], r.Pos, r.Owner}, roots[3:]
	}
	p.Rows, p.Start = rows, roots
}

// Field is a named scalar or array.
type Field struct {
	Name   string // as in the spec; C1, C2, … for a constraint without a label
	GoName string // exported, and unique among its kind
	Dims   []int  // empty for a scalar
	Offset int    // of its first entry among the flattened entries of its kind
	Doc    string // its comment on one line, without the marker
	Pos    Pos
}

// Size is the number of entries.
func (f Field) Size() int {
	size := 1
	for _, d := range f.Dims {
		size *= d
	}
	return size
}

// Row is one scalar constraint, Lower <= Body <= Upper. Body is the left side, or the middle of a range. An absent
// limit is nil, and a row without either always holds. An equality has the same node as both. Any of the three may depend
// on unknowns.
type Row struct {
	Lower, Body, Upper *expr.Node
	Pos                Pos
	Owner              int // of a hidden row: 1 + the visible row to whose multiplier its own is added; 0 for none
}

// Method is a value of the option method.
type Method uint8

// The methods.
const (
	Auto Method = iota
	Interpolated
	Newton
)

// Options holds the options, with defaults filled in.
type Options struct {
	Method        Method
	MethodPos     Pos
	Alpha         float64
	EstimateAlpha bool // alpha = auto
	StopFeasible  bool // stop = feasible
	Tolerance     float64
	MaxIterations int
	Float32       bool
}

// Pos is a place in the source. Lines and columns count from 1, columns in characters.
type Pos struct{ Line, Column int }
