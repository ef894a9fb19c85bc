package repeat

import (
	"cmp"
	"math"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// The graph folds factors of 1, terms of 0 and signs, and orders operands by their age, so equal formulas of other numbers
// look different. A shape therefore sees each operand as offset + factor·core and heeds the core alone, and it takes the
// operands of sums and products in any order.

// shape is what is known about a node.
type shape struct {
	node      *expr.Node
	operands  [3]int32 // their numbers, or -1
	hash      uint64
	low, high int64 // the first and last among its leaves. Their order is the same at every stage
	work      int32
}

// callWork is the time of a function such as sin, in multiplications.
const callWork = 20

// isNumber reports whether n counts as a plain number.
func (f *finder) isNumber(n *expr.Node) bool {
	return n.Stage <= f.Known && n.Op != expr.Array && !n.IsCondition()
}

// isFactor reports whether n is a number that a table can hold.
func (f *finder) isFactor(n *expr.Node) bool {
	return f.isNumber(n) && !math.IsInf(n.Value, 0) && !math.IsNaN(n.Value)
}

// wrapped is ±(offset ± factor·core). A nil offset is 0, and a nil factor 1.
type wrapped struct {
	offset, factor, core     *expr.Node
	minusOffset, minusFactor bool
}

func (f *finder) unwrap(n *expr.Node, minus bool) wrapped {
	w := wrapped{core: n, minusOffset: minus, minusFactor: minus}
	if f.isNumber(n) {
		return w
	}
	if n.Op == expr.Neg {
		return f.unwrap(n.A, !minus)
	}
	if n.Op == expr.Add || n.Op == expr.Sub {
		if f.isFactor(n.B) {
			w.core, w.offset, w.minusOffset = n.A, n.B, minus != (n.Op == expr.Sub)
		} else if f.isFactor(n.A) {
			w.core, w.offset, w.minusFactor = n.B, n.A, minus != (n.Op == expr.Sub)
		}
	}
	if w.core.Op == expr.Mul && f.isFactor(w.core.A) {
		w.factor, w.core = w.core.A, w.core.B
	}
	return w
}

// measure finds the shape of every node beneath the items.
func (f *finder) measure() {
	f.number = map[*expr.Node]int32{}
	var stack []*expr.Node
	for _, item := range f.items {
		for stack = append(stack, item.Value); len(stack) > 0; {
			n, height := stack[len(stack)-1], len(stack)
			if _, done := f.number[n]; done {
				stack = stack[:height-1]
				continue
			}
			for _, operand := range f.operands(n) {
				if _, done := f.number[operand]; operand != nil && !done {
					stack = append(stack, operand)
				}
			}
			if len(stack) == height {
				f.number[n], f.nodes = int32(len(f.nodes)), append(f.nodes, f.shapeOf(n))
			}
		}
	}
}

func (f *finder) operands(n *expr.Node) [3]*expr.Node {
	if f.isNumber(n) {
		return [3]*expr.Node{}
	}
	return [...]*expr.Node{n.A, n.B, n.C}
}

// core is the shape of n without its offset and factor.
func (f *finder) core(n *expr.Node) *shape { return &f.nodes[f.number[f.unwrap(n, false).core]] }

// class is the same for items that can take each other's place.
func (f *finder) class(item int) uint64 {
	return mix(uint64(f.items[item].Kind), f.core(f.items[item].Value).hash)
}

func (f *finder) shapeOf(n *expr.Node) shape {
	s := shape{node: n, operands: [3]int32{-1, -1, -1}, low: math.MaxInt64}
	if f.operands(n)[0] == nil {
		f.describeLeaf(&s)
		return s
	}
	var hashes [3]uint64
	for i, operand := range n.Operands() {
		core := f.core(operand)
		s.operands[i], hashes[i] = f.number[operand], core.hash
		s.low, s.high = min(s.low, core.low), max(s.high, core.high)
	}
	op := family(n.Op)
	switch {
	case commutes(op) && n.A == n.B:
		hashes[1] = 0
	case commutes(op):
		hashes[0], hashes[1] = min(hashes[0], hashes[1]), max(hashes[0], hashes[1])
	case op == expr.Pow && n.B.Op == expr.Const: // a known power is written as products
		hashes[1] = math.Float64bits(n.B.Value)
	}
	s.hash = mix(mix(mix(uint64(op), hashes[0]), hashes[1]), hashes[2])
	if f.unwrap(n, false).core == n {
		if s.work = 1; op >= expr.Pow && op < expr.Sqrt {
			s.work = callWork
		}
	}
	return s
}

func (f *finder) describeLeaf(s *shape) {
	switch n := s.node; {
	case f.isFactor(n):
		s.hash = mix(uint64(expr.Const), 0)
	case n.Op == expr.Const || n.Op == expr.Array:
		s.hash = mix(uint64(expr.Array), uint64(n.ID))
	default:
		s.hash, s.low = mix(uint64(n.Op), uint64(f.Family(n))), int64(n.Op)<<32|int64(n.Index)
		if n.Op == expr.Input {
			s.low = int64(n.Op)<<32 | int64(n.ID)
		}
		s.high = s.low
	}
}

// family takes a difference for a sum.
func family(op expr.Op) expr.Op {
	if op == expr.Sub {
		return expr.Add
	}
	return op
}

func commutes(op expr.Op) bool { return op == expr.Add || op == expr.Mul }

// compare orders the operands of a sum or product in the same way at every stage.
func (s *shape) compare(t *shape) int {
	return cmp.Or(cmp.Compare(s.hash, t.hash), cmp.Compare(s.low, t.low), cmp.Compare(s.high, t.high))
}

// mix hashes two numbers, with the finaliser of SplitMix64.
func mix(a, b uint64) uint64 {
	scramble := func(z uint64) uint64 {
		z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
		z = (z ^ z>>27) * 0x94d049bb133111eb
		return z ^ z>>31
	}
	return scramble(scramble(a+0x9e3779b97f4a7c15) + b)
}
