package kinks

import (
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// treatment is what becomes of a node.
type treatment uint8

const (
	rebuilt  treatment = iota // the same operation on the rewritten operands
	unkinked                  // a magnitude whose argument has one sign
	slack                     // a hidden unknown above the members
	robust                    // huber
	compared                  // a kink where two expressions meet, whose difference gets an unknown
	tipped                    // a norm whose tip can be rounded and held
	cusped                    // a root of a magnitude, whose slope at 0 is infinite
)

// survey finds the position of every node, from the cost and the rows down, and so decides what becomes of each kink.
type survey struct {
	facts
	problem  *spec.Problem
	defaults map[*expr.Node]float64 // of the known factors

	positions  map[*expr.Node]position // of the nodes that the smooth problem needs
	treatments map[*expr.Node]treatment
	lists      map[*expr.Node][]member  // of each slack
	arguments  map[*expr.Node]*argument // the nodes that must be unknowns
}

func newSurvey(p *spec.Problem) *survey {
	s := &survey{
		facts: gatherFacts(p), problem: p, positions: map[*expr.Node]position{}, treatments: map[*expr.Node]treatment{},
		lists: map[*expr.Node][]member{}, arguments: map[*expr.Node]*argument{},
	}
	s.evaluateWeights()
	s.reachRoots()
	for _, n := range slices.Backward(s.order) {
		if at, needed := s.positions[n]; needed && n.A != nil {
			s.treatments[n] = s.visit(n, at)
		}
	}
	return s
}

func (s *survey) evaluateWeights() {
	var weights []*expr.Node
	for _, n := range s.order {
		if n.Op == expr.Mul && n.A.Stage == expr.PerCall && s.of[n].kinked {
			weights = append(weights, n.A)
		}
	}
	var g expr.Graph
	values := g.Evaluate(weights, func(leaf *expr.Node) float64 { return s.problem.Defaults[leaf.Index] })
	s.defaults = map[*expr.Node]float64{}
	for i, weight := range weights {
		s.defaults[weight] = values[i]
	}
}

func (s *survey) reachRoots() {
	always := s.g.Bool(true)
	s.reach(s.problem.Cost, position{up: !s.problem.Maximize, down: s.problem.Maximize, assumed: always, live: always})
	smaller := position{up: true, loose: true, assumed: always, live: always}
	order := func(small, large *expr.Node) {
		if small != nil && large != nil {
			s.reach(small, smaller)
			s.reach(large, smaller.reversed().keptFromZero(true))
		}
	}
	for _, r := range s.problem.Rows {
		if r.Lower == r.Upper && r.Lower != nil {
			s.reach(r.Body, smaller.mixed().keptFromZero(s.of[r.Lower].signs == positive))
			s.reach(r.Lower, smaller.mixed().keptFromZero(s.of[r.Body].signs == positive))
			continue
		}
		order(r.Lower, r.Body)
		order(r.Body, r.Upper)
		if r.Lower == nil && r.Upper == nil {
			s.reach(r.Body, smaller)
		}
	}
}

// reach adds a use of n.
func (s *survey) reach(n *expr.Node, at position) {
	if !varies(n) {
		return
	}
	if earlier, found := s.positions[n]; found {
		at = earlier.joined(s.g, at)
	}
	s.positions[n] = at
}

// visit decides on a node whose uses are all known, and reaches what it will be made of.
func (s *survey) visit(n *expr.Node, at position) treatment {
	if x, d, ok := s.g.AsHuber(n); ok {
		s.reach(x, at.bent(s.of[x].signs&^zero))
		s.reach(d, at.mixed())
		return robust
	}
	switch {
	case isCusp(n):
		s.reach(n.A, at.mixed())
		s.addKnot(n.A.A, 0).cusp = true
		return cusped
	case !isKink(n):
		s.passDown(n, at)
		return rebuilt
	case n.Op == expr.Sqrt:
		return s.visitNorm(n, at)
	case n.Op == expr.Abs && s.of[n.A].signs&^zero != negative|positive:
		if s.of[n.A].signs&negative != 0 {
			at = at.reversed()
		}
		s.reach(n.A, at)
		return unkinked
	case (n.Op == expr.Abs || n.Op == expr.Max) && !at.down, n.Op == expr.Min && !at.up:
		s.lists[n] = s.members(n, senseOf(n), true)
		for _, m := range s.lists[n] {
			s.reach(m.core, at.bent(signOf(m.scale*senseOf(n))))
		}
		return slack
	}
	for _, operand := range n.Operands() {
		s.reach(operand, at.mixed())
	}
	return s.visitSwitch(n)
}

// senseOf is the factor that makes a maximum of n.
func senseOf(n *expr.Node) float64 {
	if n.Op == expr.Min {
		return -1
	}
	return 1
}
