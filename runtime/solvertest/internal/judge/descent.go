package judge

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/quadgen/quadgen/runtime/solvertest/internal/formula"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/precise"
	"github.com/quadgen/quadgen/runtime/solvertest/internal/sparse"
)

// A search looks for ways down from the best point within reach of an answer.
type search struct {
	*model
	base  *formula.Point
	left  []float64    // the gaps of the held conditions at the base
	floor precise.Real // the least cost that was seen within reach
}

// checkDescent tries Newton's direction, that of least curvature, and the edges that leave a limit or a kink.
func (m *model) checkDescent() error {
	if err := m.checkUnderflow(); err != nil || m.Steps[m.Cost].Degree == formula.Known {
		return err
	}
	factors, damping, err := m.convexified()
	if err != nil {
		return err
	}
	base, newton, err := m.settle(factors, damping)
	if err != nil {
		return err
	}
	s := m.searchFrom(base)
	weakest := m.weakest(factors, damping)
	if m.length(newton) > m.judge.reach() {
		err = s.follow(newton, 1, nil, "along Newton's step")
	}
	for _, sign := range []float64{1, -1} {
		if err == nil {
			err = s.follow(weakest, sign, nil, "where it curves least")
		}
	}
	return cmp.Or(err, s.checkGain(), s.checkEdges(factors))
}

func (m *model) searchFrom(base *formula.Point) *search {
	s := &search{model: m, base: base, floor: m.merit(base, nil)}
	for _, gap := range m.gaps(base) {
		s.left = append(s.left, gap.Size())
	}
	own := m.Values[m.Cost].Scale(m.Sense())
	for i, c := range m.held {
		if c.row != formula.None {
			own = own.Add(m.y[i].Abs().Scale(2 * max(0, c.violation(m.Point))))
		}
	}
	if own.Less(s.floor) {
		s.floor = own
	}
	return s
}

// merit is the cost that a point would have if its gaps were closed, to first order.
func (m *model) merit(p *formula.Point, released []int) (sum precise.Real) {
	for _, term := range m.lagrangian(m.y, released) {
		sum = sum.Add(term.Weight.Mul(p.Values[term.Step]))
	}
	return sum
}

// doubt bounds what the solver's rounding can do to the difference between the merits of two points. Rounding is taken for
// a change of each operand and result by a tiny share, the same at both points; and of each term of the gradient.
func (m *model) doubt(a, b *formula.Point, released []int) float64 {
	terms := m.lagrangian(m.y, released)
	sum, atB := 0.0, b.Shares(b.Adjoints(terms, nil))
	for i, share := range a.Shares(a.Adjoints(terms, nil)) {
		sum += share.Sub(atB[i]).Size()
	}
	for j, magnitude := range a.GradientTerms(terms) {
		sum += magnitude * a.X[j].Sub(b.X[j]).Size()
	}
	return m.judge.rounding * sum
}

// follow walks along a direction in growing strides, on the face but for the released conditions. It returns a fault if
// the cost is lower just out of reach, and then goes on falling by more than rounding explains.
func (s *search) follow(direction []precise.Real, sign float64, released []int, where string) error {
	const growth, farthest = 4, 0.25
	const faint = 0x1p-52 // of the scale times the stride's fourth power: less of a fall is the judge's own rounding
	length := s.length(direction)
	if !(length > 0 && length <= math.MaxFloat64) {
		return nil
	}
	var first *formula.Point
	last := s.floor
	for stride := 2 * s.judge.reach(); stride <= farthest; stride *= growth {
		p := s.restore(moved(s.base.X, direction, sign*stride/length), stride, make([]precise.Real, len(s.held)), s.left, released)
		if p == nil || !s.keepsOtherRows(p, released) || s.length(moved(p.X, s.base.X, -1)) < stride/2 {
			return nil
		}
		merit := s.merit(p, released)
		if !merit.Add(precise.Of(faint * s.scale * math.Pow(stride, 4))).Less(last) {
			return nil
		}
		if last = merit; first == nil {
			first = p
		} else if fall := s.merit(first, released).Sub(merit).Float(); s.shows(fall, stride) && fall > s.doubt(first, p, released) {
			return fmt.Errorf("the cost goes on improving %s: by %.3g, at %.3g of the unknowns' sizes from there", where, fall, stride)
		}
	}
	return nil
}

// shows reports whether a fall must be noticed. Over a short way it need not, if it is within the rounding of the cost; nor if
// it is within the tolerance of the cost, and its slope is what a rounding of the unknowns gives in a stiffer direction.
// Over a long way it must, unless a point within reach of a flat valley's floor could fall as much.
func (s *search) shows(fall, stride float64) bool {
	j := s.judge
	stiff := min(j.tolerance*s.Values[s.Cost].Size(), j.rounding*s.scale*stride)
	return fall > j.rounding*s.errors[s.Cost]+stiff || stride > math.Sqrt(j.reach()) && fall > j.reach()*j.reach()*s.scale
}

// checkGain exposes unknowns that are far smaller than their start says. Within reach, the cost must not improve by more than
// the tolerance's share of the cost, here or at the start.
func (s *search) checkGain() error {
	gain := s.merit(s.Point, nil).Sub(s.merit(s.base, nil)).Float()
	if gain <= s.judge.reach()*s.Values[s.Cost].Size()+s.judge.rounding*s.errors[s.Cost] || !s.keepsOtherRows(s.base, nil) {
		return nil
	}
	atStart := s.At(precise.All(s.judge.Start)).Values[s.Cost].Size()
	if atStart > 0 && gain > s.judge.reach()*atStart+s.doubt(s.Point, s.base, nil) && len(s.kinks) == 0 {
		return fmt.Errorf("the cost is better by %.3g at %.6g", gain, short(floats(s.base.X)))
	}
	return nil
}

// checkEdges releases, one at a time, the limits that are hardly pressed or are pulled at, and the kinks.
func (s *search) checkEdges(factors *sparse.Factors) (err error) {
	limit := s.Work + probeWork
	leave := func(released []int, gaps []precise.Real, where string, signs ...float64) {
		for _, sign := range signs {
			if err == nil && s.Work < limit {
				direction, _ := s.solve(factors, nil, gaps)
				err = s.follow(direction, sign, released, where)
			}
		}
	}
	for _, i := range s.weakLimits() {
		gaps := make([]precise.Real, len(s.held))
		gaps[i] = precise.Of(s.held[i].side)
		leave([]int{i}, gaps, fmt.Sprintf("away from the limit of constraint %d", s.held[i].row), 1)
	}
	for _, k := range s.judge.random.Perm(len(s.kinks)) {
		gaps := make([]precise.Real, len(s.held))
		for _, i := range s.kinks[k] {
			gaps[i] = cmp.Or(s.y[i], precise.One)
		}
		leave(s.kinks[k], gaps, "away from a kink", 1, -1)
	}
	return err
}

// weakLimits lists the held inequalities whose multipliers are not clearly of the right sign, the most doubtful first.
func (m *model) weakLimits() (weak []int) {
	pressure := func(i int) float64 { return m.held[i].side * m.y[i].Float() * m.spans[i] }
	for i, c := range m.held {
		if c.side != 0 && pressure(i) <= leeway*m.judge.reach()*m.scale {
			weak = append(weak, i)
		}
	}
	slices.SortStableFunc(weak, func(a, b int) int { return cmp.Compare(pressure(a), pressure(b)) })
	return weak
}
