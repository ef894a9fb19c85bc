package pieces

import "github.com/quadgen/quadgen/runtime/internal/num"

// Table lists the kinks of a problem that its rows alone do not take care of. It is not changed once it is made.
type Table struct {
	Switches []Switch
	Tips     []Tip
	Rounding int // where there are Tips: the unknown, fixed at 0, whose value rounds them off
	Choices  []Choice
	Slacks   []int  // unknowns that stand for a kink, and that nothing may press against it
	Zeros    []Zero // these need no Search
}

// Switch is an unknown at whose knots a function of the problem changes its formula.
type Switch struct {
	Unknown int
	Knots   []float64 // rising
	Jumps   bool      // values may differ from side to side, and not only slopes
	Cusp    bool      // values do not jump, but slopes may be infinite beside a knot. On it, they leave out that term
	Row     int       // the slot of the equality that makes the unknown stand for an expression; 0 if there is none
}

// Tip is the place where a Euclidean norm is zero. It has the norm's components.
type Tip []Component

// Component is Scale·(x[Unknown] - Center).
type Component struct {
	Unknown       int
	Center, Scale float64
}

// Choice is the slots that keep an unknown above each argument of a maximum, by their lower limits. While the weights have
// their expected signs, the cost presses that unknown down. Otherwise one of the slots must be held at its limit.
type Choice []int

// Zero is an unknown under abs, with a slack that is at least 0 and, by the row in a slot, at least the unknown.
type Zero struct{ Unknown, Slack, Row int }

// SetZeros takes the rounding error out of the unknowns that both limits of their slack hold at 0.
func SetZeros[F num.Float](zeros []Zero, point, dual []F) {
	slight := num.ByPrecision[F](1e-9, 1e-4) // any more is left of a step that was cut short
	for _, z := range zeros {
		if point[z.Slack] == 0 && dual[z.Row] != 0 && num.Abs(point[z.Unknown]) <= slight {
			point[z.Unknown] = 0
		}
	}
}

// Empty reports whether the table lists nothing for a Search.
func (t *Table) Empty() bool {
	return t == nil || len(t.Switches)+len(t.Tips)+len(t.Choices)+len(t.Slacks) == 0
}

// IsSmooth reports whether all kinks have become rows. Only the Choices may then need holding.
func (t *Table) IsSmooth() bool { return len(t.Switches)+len(t.Tips) == 0 }

// Renumbered is a copy of the table in which each slot k of a row or choice has become slot(k).
func (t *Table) Renumbered(slot func(k int) int) *Table {
	out := *t
	out.Switches, out.Choices = append([]Switch(nil), t.Switches...), nil
	for i, s := range out.Switches {
		if s.Row != 0 {
			out.Switches[i].Row = slot(s.Row)
		}
	}
	out.Zeros = nil
	for _, z := range t.Zeros {
		out.Zeros = append(out.Zeros, Zero{z.Unknown, z.Slack, slot(z.Row)})
	}
	for _, choice := range t.Choices {
		slots := make(Choice, len(choice))
		for i, k := range choice {
			slots[i] = slot(k)
		}
		out.Choices = append(out.Choices, slots)
	}
	return &out
}
