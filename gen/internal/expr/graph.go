// Package expr is the shared graph of scalar expressions. Nodes are simplified and shared as they are built, so equal
// expressions are the same pointer, constants are folded and structural zeros vanish.
//
// Every operand is older than its users. Passes therefore run over Order as plain loops, and no depth of expression
// can overflow the stack.
package expr

import "math"

// Op is what a node computes.
type Op uint8

// The operations. Those from Neg on have operands.
const (
	Const Op = iota // Value
	Param           // parameter number Index
	Var             // unknown number Index
	Input           // a value that a kernel reads: Name, or Name[Index] where Index >= 0
	Array           // the Array number Index. It is no value, but the first operand of Piece and Entry
	Neg
	Add
	Sub
	Mul
	Div
	Pow // A^B; squares are products
	Atan2
	Sin
	Cos
	Tan
	Asin
	Acos
	Atan
	Sinh
	Cosh
	Tanh
	Exp
	Log
	Log1p
	Sqrt
	Abs
	Sign   // -1, 0 or 1: the derivative of Abs
	Min    // the smaller of A and B
	Max    // the larger of A and B
	Less   // the condition A < B
	AtMost // the condition A <= B
	Equal  // the condition A == B
	Not    // the condition !A
	And    // the condition A && B
	Or     // the condition A || B
	Select // B where the condition A holds, else C
	Piece  // the number of the interval of the grid A in which B lies; the end ones go on outside
	Entry  // entry number B of the array A
)

// Stage says when a value becomes known.
type Stage uint8

// The stages, earliest first.
const (
	Constant  Stage = iota // when generating
	PerCall                // once the parameters are given
	PerUpdate              // it depends on an unknown or on a kernel's input
)

// Node is one expression. Its fields are only to be read.
type Node struct {
	ID      int // rises in the order of creation
	Op      Op
	Stage   Stage
	A, B, C *Node // the operands; nil where Op has fewer
	Value   float64
	Index   int
	Name    string
	Array   *Entries
}

// IsConst reports whether n is the constant v.
func (n *Node) IsConst(v float64) bool { return n.Op == Const && n.Value == v }

// IsCondition reports whether n is true or false, not a number.
func (n *Node) IsCondition() bool { return n.Op >= Less && n.Op <= Or }

// Operands lists the operands of n.
func (n *Node) Operands() []*Node {
	all := [...]*Node{n.A, n.B, n.C}
	count := 0
	for count < len(all) && all[count] != nil {
		count++
	}
	return all[:count]
}

// Graph builds and owns nodes. The zero Graph is empty and ready.
type Graph struct {
	users  [][3]*Node    // by ID: the first few nodes of which that one is the youngest operand
	nodes  map[key]*Node // all others. A large map misses the cache on every look-up
	inputs map[inputKey]*Node
	arrays map[string]*Node
	size   int
	swept  int
}

type key struct {
	op      Op
	a, b, c int32
	bits    uint64
}

type inputKey struct {
	name  string
	index int
}

// Size is the number of nodes built so far.
func (g *Graph) Size() int { return g.size }

// Swept is the number of nodes that differentiation and rewriting have visited so far: a measure of their time.
func (g *Graph) Swept() int { return g.swept }

// Const is the number v.
func (g *Graph) Const(v float64) *Node {
	if v == 0 {
		v = 0 // no negative zero
	}
	return g.intern(key{op: Const, bits: math.Float64bits(v)}, Node{Op: Const, Value: v})
}

// Param is parameter number i.
func (g *Graph) Param(i int) *Node {
	return g.intern(key{op: Param, bits: uint64(i)}, Node{Op: Param, Index: i, Stage: PerCall})
}

// Var is unknown number i.
func (g *Graph) Var(i int) *Node {
	return g.intern(key{op: Var, bits: uint64(i)}, Node{Op: Var, Index: i, Stage: PerUpdate})
}

// Input is the value name[index] that a kernel reads, or plain name where index is negative.
func (g *Graph) Input(name string, index int) *Node {
	k := inputKey{name, index}
	if g.inputs[k] == nil {
		if g.inputs == nil {
			g.inputs = map[inputKey]*Node{}
		}
		g.size++
		g.inputs[k] = &Node{ID: g.size, Op: Input, Name: name, Index: index, Stage: PerUpdate}
	}
	return g.inputs[k]
}

// Copy rebuilds the roots of another graph in this one, as they stand. It only reads the other.
func (g *Graph) Copy(roots []*Node) []*Node {
	return g.Rewrite(roots, func(n, a, b, c *Node) *Node {
		switch n.Op {
		case Const:
			return g.Const(n.Value)
		case Param:
			return g.Param(n.Index)
		case Var:
			return g.Var(n.Index)
		case Input:
			return g.Input(n.Name, n.Index)
		case Array:
			return g.rebuild(n, g.Copy)
		}
		return g.node(n.Op, a, b, c)
	})
}

// node is op on the operands as they stand, without simplifying.
func (g *Graph) node(op Op, a, b, c *Node) *Node {
	place := g.place(op, a, b, c)
	if place != nil && *place != nil {
		return *place
	}
	n := Node{Op: op, A: a, B: b, C: c}
	for _, operand := range n.Operands() {
		n.Stage = max(n.Stage, operand.Stage)
	}
	if op == Entry {
		n.Stage = max(n.Stage, a.Array.stage, PerCall)
	}
	if place == nil {
		return g.intern(keyOf(op, a, b, c), n)
	}
	*place = g.add(n)
	return *place
}

// place is where the node is or belongs among the users of its youngest operand, or nil if others have filled those.
func (g *Graph) place(op Op, a, b, c *Node) **Node {
	k := keyOf(op, a, b, c)
	youngest := int(max(k.a, k.b, k.c))
	if missing := youngest + 1 - len(g.users); missing > 0 {
		g.users = append(g.users, make([][3]*Node, missing)...)
	}
	for i, n := range &g.users[youngest] {
		if n == nil || n.Op == op && n.A == a && n.B == b && n.C == c {
			return &g.users[youngest][i]
		}
	}
	return nil
}

func keyOf(op Op, a, b, c *Node) key {
	k := key{op: op, a: int32(a.ID)}
	if b != nil {
		k.b = int32(b.ID)
	}
	if c != nil {
		k.c = int32(c.ID)
	}
	return k
}

func (g *Graph) intern(k key, n Node) *Node {
	found := g.nodes[k]
	if found == nil {
		if g.nodes == nil {
			g.nodes = map[key]*Node{}
		}
		found = g.add(n)
		g.nodes[k] = found
	}
	return found
}

func (g *Graph) add(n Node) *Node {
	g.size++
	n.ID = g.size
	return &n
}
