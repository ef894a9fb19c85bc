package reference

import (
	"math"
	"slices"

	"github.com/quadgen/quadgen/runtime"
)

// lifting is a recorded problem whose kinks are to get unknowns for their arguments, as the runtime needs to hold a piece.
// It serves problems that are written by hand. A spec comes with its smooth form, which suits each kink better.
type lifting struct {
	tape
	cost        Number
	constraints []Constraint
	kinks       runtime.Kinks
	switchOf    map[int]int // for each node that is an argument
	hidden      []int       // those nodes that are no unknowns, in rising order
	branches    bool        // an argument may be undefined where it has no effect
}

// lift gives the problem with hidden unknowns for the kinks on the tape that it has been recorded on.
func lift(p *Problem, recorded *tape, cost Number, constraints []Constraint) *Problem {
	l := &lifting{cost: cost, constraints: constraints, switchOf: map[int]int{}}
	l.nodes, l.tables = slices.Clone(recorded.nodes), slices.Clone(recorded.tables)
	l.findKnots()
	l.number(len(recorded.x))

	var rows []Constraint
	return &Problem{
		Start: p.Start, Maximize: p.Maximize,
		Cost:        func(x []Number) (cost Number) { cost, rows = l.replay(x); return cost },
		Constraints: func([]Number) []Constraint { return rows },
		Hidden: Hidden{
			Start:       func(x []float64) []float64 { return l.start(p.whole(x))[len(x):] },
			Constraints: p.Hidden.Constraints + len(l.hidden), Owners: p.Hidden.Owners, Kinks: &l.kinks,
		},
	}
}

func isKink(n node) bool {
	return n.op == abs || n.op == sign || n.op == tablePiece || n.op.isComparison() && n.a != n.b
}

func (o op) isComparison() bool { return o >= isLess && o <= isEqual }

// findKnots notes where each argument passes a kink. A comparison of two expressions is made one of their difference.
func (l *lifting) findKnots() {
	old, place := l.nodes, make([]int, len(l.nodes))
	l.nodes = nil
	for i, n := range old {
		if n.op > unknown {
			n.a, n.b = place[n.a], place[n.b]
		}
		if n.op == choice {
			n.extra, l.branches = place[n.extra], true
		}
		if isKink(n) {
			l.noteKink(&n)
		}
		place[i], l.nodes = len(l.nodes), append(l.nodes, n)
	}
	l.cost, l.constraints = l.mapped(func(a Number) Number {
		a.place = place[a.place]
		return a
	})
}

func (l *lifting) noteKink(n *node) {
	switch {
	case n.op == tablePiece:
		grid := l.tables[n.extra]
		l.addKnots(n.a, false, grid[1:len(grid)-1]...)
	case !n.op.isComparison():
		l.addKnots(n.a, n.op == sign, 0)
	case l.nodes[n.a].op == constant:
		l.addKnots(n.b, true, l.nodes[n.a].value)
	case l.nodes[n.b].op == constant:
		l.addKnots(n.a, true, l.nodes[n.b].value)
	default:
		n.a, n.b = l.push(sub, n.a, n.b), l.operand(Const(0))
		l.addKnots(n.a, true, 0)
	}
}

func (l *lifting) addKnots(argument int, jumps bool, knots ...float64) {
	if len(knots) == 0 || !allFinite(knots) || l.nodes[argument].op.isStep() {
		return
	}
	if _, found := l.switchOf[argument]; !found {
		l.switchOf[argument] = len(l.kinks.Switches)
		l.kinks.Switches = append(l.kinks.Switches, runtime.Switch{Unknown: argument})
	}
	w := &l.kinks.Switches[l.switchOf[argument]]
	w.Knots, w.Jumps = append(w.Knots, knots...), w.Jumps || jumps
}

// number gives the arguments their unknowns and rows, after the n unknowns that there are.
func (l *lifting) number(n int) {
	for i, w := range l.kinks.Switches {
		slices.Sort(w.Knots)
		if l.kinks.Switches[i].Knots = slices.Compact(w.Knots); w.Unknown >= n {
			l.hidden = append(l.hidden, w.Unknown)
		}
	}
	slices.Sort(l.hidden)
	for i, argument := range l.hidden {
		w := &l.kinks.Switches[l.switchOf[argument]]
		w.Unknown, w.Row = n+i, n+len(l.hidden)+len(l.constraints)+i
	}
}

// start is x followed by the arguments that go with it.
func (l *lifting) start(x []float64) []float64 {
	l.run(x)
	x = slices.Clone(x)
	for _, argument := range l.hidden {
		x = append(x, defined(Const(l.nodes[argument].value)).value)
	}
	return x
}

// defined is a, or 1 where that is not finite.
func defined(a Number) Number {
	most := Const(math.MaxFloat64)
	return If(a.AtMost(most), If(a.Neg().AtMost(most), a, Const(1)), Const(1))
}

// replay records the problem anew, with each argument replaced by its unknown, and a hidden equality for each.
func (l *lifting) replay(x []Number) (Number, []Constraint) {
	numbers, first := make([]Number, len(l.nodes)), len(x)-len(l.hidden)
	var ties []Constraint
	for i, n := range l.nodes {
		switch a, b := numbers[n.a], numbers[n.b]; n.op {
		case unknown:
			numbers[i] = x[i]
		case constant:
			numbers[i] = Const(n.value)
		case choice:
			numbers[i] = If(numbers[n.extra], a, b)
		case tablePiece, tableEntry:
			numbers[i] = a.lookUp(n.op, l.tables[n.extra])
		default:
			numbers[i] = apply(n.op, a, b)
		}
		if len(ties) < len(l.hidden) && l.hidden[len(ties)] == i {
			argument, z := numbers[i], x[first+len(ties)]
			if numbers[i] = z; l.branches && n.degree == beyondQuadratic { // its users, not its row, are then undefined
				numbers[i], argument = z.Add(argument.Scale(0)), defined(argument)
			}
			ties = append(ties, Equal(z, argument))
		}
	}
	cost, constraints := l.mapped(func(a Number) Number { return numbers[a.place] })
	return cost, append(constraints, ties...)
}

// mapped gives the cost and the constraints, with each number that is no constant changed.
func (l *lifting) mapped(change func(Number) Number) (Number, []Constraint) {
	each := func(a Number) Number {
		if a.isConstant() {
			return a
		}
		return change(a)
	}
	constraints := slices.Clone(l.constraints)
	for i := range constraints {
		c := &constraints[i]
		c.lower, c.body, c.upper = each(c.lower), each(c.body), each(c.upper)
	}
	return each(l.cost), constraints
}
