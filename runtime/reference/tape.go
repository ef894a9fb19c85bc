package reference

// beyondQuadratic is the degree of all that is not a polynomial of degree 2 at most.
const beyondQuadratic = 3

// tape is a record of arithmetic. The unknowns come first, and each operand comes before its users.
type tape struct {
	nodes   []node
	x       []Number
	tables  [][]float64
	invalid bool // a number that has been placed is undefined
}

// node is one step of a tape.
type node struct {
	op        op
	degree    uint8
	linear    bool // the node is ka·a + kb·b
	undefined bool // it needs a constant that is NaN or infinite, whichever branches are taken
	a, b      int
	extra     int // the condition of a choice, or the number of a table
	ka, kb    float64

	// The value is offset + varying, where offset is the sum of the top-level terms that are constant. Each of the
	// three is worked out by itself, so that none suffers from cancellation between the others.
	value, offset, varying float64
}

// reset empties the tape, and returns its n unknowns.
func (t *tape) reset(n int) []Number {
	t.nodes, t.x, t.tables, t.invalid = t.nodes[:0], t.x[:0], t.tables[:0], false
	for j := range n {
		t.nodes = append(t.nodes, node{op: unknown, degree: 1})
		t.x = append(t.x, Number{tape: t, place: j})
	}
	return t.x
}

// place is where a result stands on the tape.
func (t *tape) place(a Number) int {
	i := t.operand(a)
	t.invalid = t.invalid || t.nodes[i].undefined
	return i
}

// operand is where a number stands on the tape. A constant is added to it.
func (t *tape) operand(a Number) int {
	if !a.isConstant() {
		return a.place
	}
	t.nodes = append(t.nodes, node{op: constant, value: a.value, offset: a.value, undefined: !isFinite(a.value)})
	return len(t.nodes) - 1
}

// push records an operation, of whose operands at least one depends on the unknowns, and returns its place.
func (t *tape) push(o op, i, j int) int {
	a, b := &t.nodes[i], &t.nodes[j]
	n := node{op: o, a: i, b: j, degree: beyondQuadratic, undefined: a.undefined || b.undefined}
	switch {
	case o == choice:
		n.undefined = a.undefined && b.undefined
	case o.isStep():
		n.undefined = false
	case o == add:
		n.linear, n.ka, n.kb = true, 1, 1
	case o == sub:
		n.linear, n.ka, n.kb = true, 1, -1
	case o == mul && a.op == constant:
		n.linear, n.kb = true, a.value
	case o == mul && b.op == constant:
		n.linear, n.ka = true, b.value
	case o == div && b.op == constant:
		n.linear, n.ka = true, 1/b.value
		n.undefined = n.undefined || !isFinite(n.ka)
	case o == mul:
		n.degree = min(a.degree+b.degree, beyondQuadratic)
	}
	if n.linear {
		n.degree, n.offset = max(a.degree, b.degree), n.ka*a.offset+n.kb*b.offset
	}
	t.nodes = append(t.nodes, n)
	return len(t.nodes) - 1
}

// run works out the values of all nodes at x.
func (t *tape) run(x []float64) {
	for i := range t.nodes {
		n := &t.nodes[i]
		switch n.op {
		case constant:
		case unknown:
			n.value, n.varying = x[i], x[i]
		case choice, tablePiece, tableEntry:
			n.value = t.pick(n)
			n.varying = n.value
		default:
			a, b := &t.nodes[n.a], &t.nodes[n.b]
			n.value = n.op.value(a.value, b.value)
			n.varying = n.value
			if n.linear {
				n.varying = n.ka*a.varying + n.kb*b.varying
			}
		}
	}
}

// value is that of a number, as of the latest run.
func (t *tape) value(a Number) float64 {
	if a.isConstant() {
		return a.value
	}
	return t.nodes[a.place].value
}
