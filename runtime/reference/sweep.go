package reference

import "slices"

// sweeper differentiates some nodes of a tape, its roots. A forward sweep carries sparse gradients from the unknowns to
// the roots. A reverse sweep then finds the weight w of each nonlinear node φ(a, b) in a weighted sum of the roots, and
// the Hessian of that sum is Σ w·[∇a ∇b]·φ″·[∇a ∇b]'.
//
// The sweeps visit stages, not nodes: a linear node with just one user, itself linear, is merged into that user. A long
// sum so has one gradient, not one for each partial sum.
type sweeper struct {
	tape
	stages  []stage
	stageOf []int // for each node that has a stage

	terms   []term    // of all stages
	columns []int     // of all gradients
	slopes  []float64 // one for each column

	uses    []int
	pending []term
	listed  []bool
	dense   []float64 // n, zero between uses
}

// stage is a node that has a gradient.
type stage struct {
	node            int
	terms, gradient span
	partials        partials // of a nonlinear node
	weight          float64
}

type span struct{ from, to int }

// term says that a gradient holds k times that of an operand: a stage, or a node while the term is pending.
type term struct {
	operand int
	k       float64
}

// sparse is a vector with its columns in rising order.
type sparse struct {
	columns []int
	values  []float64
}

// gradient is that of a root or of an operand of a nonlinear node. It is up to date after forward, and at all times for
// a node of degree 1.
func (s *sweeper) gradient(node int) sparse { return s.gradientOf(&s.stages[s.stageOf[node]]) }

func (s *sweeper) gradientOf(st *stage) sparse {
	return sparse{s.columns[st.gradient.from:st.gradient.to], s.slopes[st.gradient.from:st.gradient.to]}
}

func (s *sweeper) termsOf(st *stage) []term { return s.terms[st.terms.from:st.terms.to] }

// isNonlinear reports whether the node is an operation with partials that vary.
func (n *node) isNonlinear() bool { return n.op > unknown && !n.linear && !n.op.isStep() }

// staged is a number of uses that gives a node a stage of its own.
const staged = 2

// plan finds the stages that the roots need, and which unknowns each depends on.
func (s *sweeper) plan(roots []int) {
	s.countUses(roots)
	s.stages, s.terms, s.columns, s.slopes = s.stages[:0], s.terms[:0], s.columns[:0], s.slopes[:0]
	s.stageOf = zeroed(s.stageOf, len(s.nodes))
	s.listed, s.dense = zeroed(s.listed, len(s.x)), zeroed(s.dense, len(s.x))
	for i := range s.nodes {
		if n := &s.nodes[i]; s.uses[i] >= staged || s.uses[i] > 0 && !n.linear && n.op != constant {
			s.uses[i] = staged
			s.addStage(i)
		}
	}
}

func (s *sweeper) countUses(roots []int) {
	s.uses = zeroed(s.uses, len(s.nodes))
	for _, root := range roots {
		s.uses[root] = staged
	}
	for i := len(s.nodes) - 1; i >= 0; i-- {
		switch n := &s.nodes[i]; {
		case s.uses[i] == 0:
		case n.linear:
			s.uses[n.a]++
			s.uses[n.b]++
		case n.isNonlinear():
			s.uses[n.a], s.uses[n.b] = staged, staged
		}
	}
}

func (s *sweeper) addStage(i int) {
	n := &s.nodes[i]
	st := stage{node: i, terms: span{from: len(s.terms)}, gradient: span{from: len(s.columns)}}
	switch {
	case n.op == unknown:
		s.columns, s.slopes = append(s.columns, i), append(s.slopes, 1)
	case n.linear:
		s.mergeTerms(n)
	case n.op.isStep():
	case n.op.isUnary():
		s.terms = append(s.terms, term{operand: s.stageOf[n.a]})
	case n.op != constant:
		s.terms = append(s.terms, term{operand: s.stageOf[n.a]}, term{operand: s.stageOf[n.b]})
	}
	st.terms.to = len(s.terms)
	s.listColumns(s.termsOf(&st))
	st.gradient.to = len(s.columns)
	if n.linear && n.degree == 1 {
		s.combine(&st)
	}
	s.stageOf[i] = len(s.stages)
	s.stages = append(s.stages, st)
}

// mergeTerms adds the terms of a linear node, going down through the nodes that have no stage.
func (s *sweeper) mergeTerms(n *node) {
	pending := append(s.pending[:0], term{n.b, n.kb}, term{n.a, n.ka})
	for len(pending) > 0 {
		t := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		switch below := &s.nodes[t.operand]; {
		case below.op == constant:
		case s.uses[t.operand] >= staged:
			s.terms = append(s.terms, term{s.stageOf[t.operand], t.k})
		default:
			pending = append(pending, term{below.b, t.k * below.kb}, term{below.a, t.k * below.ka})
		}
	}
	s.pending = pending
}

// listColumns adds the columns that any of the terms has.
func (s *sweeper) listColumns(terms []term) {
	from := len(s.columns)
	for _, t := range terms {
		for _, j := range s.gradientOf(&s.stages[t.operand]).columns {
			if !s.listed[j] {
				s.listed[j] = true
				s.columns, s.slopes = append(s.columns, j), append(s.slopes, 0)
			}
		}
	}
	slices.Sort(s.columns[from:])
	for _, j := range s.columns[from:] {
		s.listed[j] = false
	}
}

// forward works out all values and gradients at x.
func (s *sweeper) forward(x []float64) {
	s.run(x)
	for i := range s.stages {
		st := &s.stages[i]
		st.weight = 0
		n := &s.nodes[st.node]
		if n.isNonlinear() {
			st.partials = s.partials(n)
			terms := s.termsOf(st)
			terms[len(terms)-1].k = st.partials.b
			terms[0].k = st.partials.a
		}
		if n.degree > 1 {
			s.combine(st)
		}
	}
}

// combine sums the gradient of a stage from those of its terms. A constant factor of 0 hides even an infinite slope, as
// does a choice. A factor that is 0 only at this point does not, since the limit of the product may be anything.
func (s *sweeper) combine(st *stage) {
	n := &s.nodes[st.node]
	hides := n.linear || n.op == choice
	for _, t := range s.termsOf(st) {
		if t.k != 0 || !hides {
			s.gradientOf(&s.stages[t.operand]).addTo(s.dense, t.k)
		}
	}
	g := s.gradientOf(st)
	for i, j := range g.columns {
		g.values[i], s.dense[j] = s.dense[j], 0
	}
}

func (v sparse) addTo(dense []float64, k float64) {
	for i, j := range v.columns {
		dense[j] += k * v.values[i]
	}
}

// weigh adds a root to the sum whose Hessian is wanted. Calls come between forward and reverse.
func (s *sweeper) weigh(root int, weight float64) { s.stages[s.stageOf[root]].weight += weight }

// reverse adds the Hessian of the weighted roots to h.
func (s *sweeper) reverse(h *triangle) {
	for i := len(s.stages) - 1; i >= 0; i-- {
		st := &s.stages[i]
		if st.weight == 0 {
			continue
		}
		for _, t := range s.termsOf(st) {
			s.stages[t.operand].weight += times(t.k, st.weight)
		}
		if n := &s.nodes[st.node]; n.isNonlinear() {
			addCurvature(h, st.weight, st.partials, s.gradient(n.a), s.gradient(n.b))
		}
	}
}

// findPattern gives h the entries that the Hessian of some root can have.
func (s *sweeper) findPattern(h *triangle) {
	h.reset(len(s.x))
	for i := range s.stages {
		n := &s.nodes[s.stages[i].node]
		if !n.isNonlinear() {
			continue
		}
		a, b, d := s.gradient(n.a).columns, s.gradient(n.b).columns, n.op.curvature()
		if d.aa != 0 {
			h.mark(a, a)
		}
		if d.ab != 0 {
			h.mark(a, b)
			h.mark(b, a)
		}
		if d.bb != 0 {
			h.mark(b, b)
		}
	}
	h.close()
}

func addCurvature(h *triangle, weight float64, d partials, a, b sparse) {
	h.addOuter(times(d.aa, weight), a, a)
	h.addOuter(times(d.ab, weight), a, b)
	h.addOuter(times(d.ab, weight), b, a)
	h.addOuter(times(d.bb, weight), b, b)
}
