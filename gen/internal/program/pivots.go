package program

import (
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/runtime"
)

// findPivots chooses the equalities that give an unknown by substitution, in stages. A row reads earlier stages only.
//
// Substitution through an unstable plant multiplies errors from stage to stage. Where they have grown too much, the rows
// are left as equalities and their unknowns stay free, as in multiple shooting, and the growth starts anew.
func (p *Plan) findPivots() (stages [][]runtime.Entry) {
	roles := p.layout.Roles
	s := pivoting{Plan: p, gives: make([]int, p.M), givenBy: slices.Repeat([]int{-1}, p.N), depth: make([]int, p.M),
		errors: make([][probes]float64, p.N), mostGrowth: 128}
	if p.Options.Float32 {
		s.mostGrowth = 16
	}
	for i := range p.M {
		if s.gives[i] = -1; roles[p.N+i] == runtime.Fixed {
			s.choose(i, roles)
		}
	}
	for i := range p.M {
		s.visit(i)
	}
	levels := make([][]int, slices.Max(append(s.depth, 0))+1)
	for i, j := range s.gives {
		if j >= 0 {
			levels[s.depth[i]] = append(levels[s.depth[i]], i)
		}
	}
	for _, rows := range levels {
		var stage []runtime.Entry
		for _, i := range s.restrain(rows) {
			stage = append(stage, runtime.Entry{Row: uint16(i), Column: uint16(s.gives[i])})
		}
		if len(stage) > 0 {
			stages = append(stages, stage)
		}
	}
	return stages
}

// probes is the number of patterns of errors that are followed through the rows. One alone may miss the unstable mode.
const probes = 3

// visiting is the depth of a row while the rows that it reads are visited.
const visiting = -1

type pivoting struct {
	*Plan
	gives, givenBy []int             // the unknown of each row and the row of each unknown, or -1
	depth          []int             // of each row: one more than that of any row that it reads; 0 before its visit
	errors         [][probes]float64 // of each unknown, if every row makes one of size 1
	mostGrowth     float64           // its square enters the condition number
}

// choose gives row i the unknown that it most likely defines: one with the slope 1, as on the left of x[k+1] = …, else one
// with -1, else that with the steepest constant slope; and of several the last.
func (s *pivoting) choose(i int, roles []int32) {
	var best float64
	for _, d := range s.Slopes[i] {
		if d.Value.Op != expr.Const || roles[d.Index] == runtime.Fixed || s.givenBy[d.Index] >= 0 {
			continue
		}
		merit := math.Abs(d.Value.Value)
		switch d.Value.Value {
		case 1:
			merit = math.Inf(1)
		case -1:
			merit = math.MaxFloat64
		}
		if merit >= best {
			best, s.gives[i] = merit, d.Index
		}
	}
	if s.gives[i] >= 0 {
		s.givenBy[s.gives[i]] = i
	}
}

// visit finds the depth of row i. It gives the row up if that closes a cycle.
func (s *pivoting) visit(i int) {
	if s.gives[i] < 0 || s.depth[i] != 0 {
		return
	}
	s.depth[i] = visiting
	depth, cycle := 1, false
	for _, d := range s.Slopes[i] {
		if from := s.givenBy[d.Index]; from >= 0 && from != i {
			if cycle = s.depth[from] == visiting; cycle {
				break
			}
			if s.visit(from); s.gives[from] >= 0 {
				depth = max(depth, s.depth[from]+1)
			}
		}
	}
	if s.depth[i] = depth; cycle {
		s.givenBy[s.gives[i]], s.gives[i] = -1, -1
	}
}

// restrain gives those rows of a stage that stay pivots. Once an error is too large, all go that have grown half the way.
func (s *pivoting) restrain(rows []int) (pivots []int) {
	growth := make([]float64, len(rows))
	for k, i := range rows {
		growth[k] = s.follow(i)
	}
	excessive := !(slices.Max(append(growth, 0)) <= s.mostGrowth)
	for k, i := range rows {
		if excessive && !(growth[k] <= math.Sqrt(s.mostGrowth)) {
			s.givenBy[s.gives[i]] = -1
		} else {
			pivots = append(pivots, i)
		}
	}
	return pivots
}

// follow works out the errors of the unknown that row i gives, and returns the largest. The error of a
// free unknown counts as that of a row. Slopes that are params count as 0: the runtime checks what comes of them.
func (s *pivoting) follow(i int) (largest float64) {
	var sum [probes]float64
	var pivot float64
	for _, d := range s.Slopes[i] {
		if d.Index == s.gives[i] {
			pivot = d.Value.Value
			continue
		}
		for k := range sum {
			switch {
			case d.Value.Op != expr.Const:
			case s.givenBy[d.Index] >= 0:
				sum[k] += float64(d.Value.Value * s.errors[d.Index][k])
			default:
				sum[k] += float64(d.Value.Value * scatter(k, d.Index))
			}
		}
	}
	for k, v := range sum {
		s.errors[s.gives[i]][k] = scatter(k, s.gives[i]) - v/pivot
		largest = max(largest, math.Abs(s.errors[s.gives[i]][k]))
	}
	return largest
}

// scatter is a fixed sequence of numbers between -1 and 1 that look random.
func scatter(probe, index int) float64 {
	const mixer = 0x9E3779B97F4A7C15 // 2⁶⁴ over the golden ratio
	h := uint64(index*probes+probe+1) * mixer
	h = (h ^ h>>32) * mixer
	return float64(int32(h>>32)) / (1 << 31)
}
