package roll

import (
	"cmp"
	"maps"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/repeat"
)

// Body is what is done for each block of a group. Its places and values are templates of that group.
type Body struct {
	Group  *repeat.Group
	Locals []Local
	Steps  []Step
}

// Local gives a name to a leaf of the steps, and says what it is. The value may read earlier locals.
type Local struct {
	Leaf, Value *expr.Node
	Prefix      string                 // of its name
	Subject     func(block int) string // in the spec's words, such as X[1,7]; it gives the rest of the name
}

// Step is a store in each block.
type Step struct {
	Action       Action
	Place, Value *expr.Node
	Remark       func(block int) string // may be nil
	Heading      string                 // of the paragraph that it belongs to, in a long body
}

const (
	// A group is cut into strided loops only while they are few and short. Otherwise it is one loop over tables.
	maxNests, maxRepeatedWork = 16, 120
	// maxLocals is the most that are declared outside a loop. More would only crowd the stack.
	maxLocals = 40
	// leastNamedWork is the size of a body below which names and headings would only make it longer.
	leastNamedWork = 8
)

// Loop writes the body once for all blocks of its group. It ends with a commit.
func (w *Writer) Loop(f *code.Func, body Body) {
	if len(body.Steps) == 0 {
		return
	}
	l := w.newLoop(f, body)
	for _, n := range l.nests() {
		l.write(n)
		f.Commit()
	}
}

// loop writes one Body.
type loop struct {
	*Writer
	Body
	f        *code.Func
	columns  []column
	overlaps bool // in some block, two steps have one place
}

func (w *Writer) newLoop(f *code.Func, body Body) *loop {
	l := &loop{Writer: w, Body: body, f: f}
	l.Steps = w.merge(body.Steps)
	var roots []*expr.Node
	for _, local := range l.Locals {
		roots = append(roots, local.Value)
	}
	for _, s := range l.Steps {
		roots = append(roots, s.Place, s.Value)
	}
	for _, n := range expr.Varying(roots...) {
		if repeat.IsColumn(n) {
			l.columns = append(l.columns, l.newColumn(n))
		}
	}
	for b := range l.Group.Blocks {
		taken := map[*expr.Node]bool{}
		for _, s := range l.Steps {
			place := l.Group.At(s.Place, b)
			l.overlaps, taken[place] = l.overlaps || taken[place], true
		}
	}
	return l
}

// merge makes one step of those that gather into the same place.
func (w *Writer) merge(steps []Step) (merged []Step) {
	join := [...]func(a, b *expr.Node) *expr.Node{Add: w.g.Add, Max: w.g.Max, Return: func(a, b *expr.Node) *expr.Node {
		return w.g.Any(a, b)
	}}
	at := map[*expr.Node]int{}
	for _, s := range steps {
		if s.Remark == nil {
			s.Remark = func(int) string { return "" }
		}
		if i, ok := at[s.Place]; ok && s.Action != Set {
			merged[i].Value = join[s.Action](merged[i].Value, s.Value)
		} else {
			at[s.Place], merged = len(merged), append(merged, s)
		}
	}
	return merged
}

// nests cuts the blocks into loops. Best are those whose constants need no table, and then those whose indexes need none.
func (l *loop) nests() []nest {
	var indexes, constants [][]int
	for _, c := range l.columns {
		if indexes = append(indexes, c.indexes...); c.array == nil {
			constants = append(constants, ranks(c.nodes))
		}
	}
	blocks := len(l.Group.Blocks)
	for _, sequences := range [...][][]int{slices.Concat(indexes, constants), indexes} {
		nests := strided(sequences, blocks)
		if len(nests) == 1 || len(nests) <= maxNests && len(nests)*l.Group.Work <= maxRepeatedWork {
			return nests
		}
	}
	return []nest{{counts: []int{blocks}}}
}

// ranks numbers the nodes in the order in which they first appear.
func ranks(nodes []*expr.Node) []int {
	rank, numbers := map[*expr.Node]int{}, make([]int, len(nodes))
	for i, n := range nodes {
		if _, seen := rank[n]; !seen {
			rank[n] = len(rank)
		}
		numbers[i] = rank[n]
	}
	return numbers
}

func (l *loop) write(n nest) {
	if l.writeCopy(n) {
		return
	}
	fill := l.prepare(n)
	if !l.peels(n) {
		n.open(l.fr, l.f, func(counters []code.Value) {
			l.round(n, fill(counters), func(of func(int) string) string { return n.remark(of, counterNames[:]...) })
		})
		return
	}
	outer, count := n.outer()
	outer.open(l.fr, l.f, func(counters []code.Value) {
		for i := range count {
			l.round(n, fill(append(counters, l.fr.Int(i))), func(of func(int) string) string {
				return outer.remark(func(b int) string { return of(n.first + b*count + i) }, counterNames[:]...)
			})
		}
	})
}

// round writes the steps once, with the columns that the leaves give.
func (l *loop) round(n nest, leaves map[*expr.Node]code.Value, remark func(of func(block int) string) string) {
	long := l.Group.Work >= leastNamedWork
	named := len(n.counts) > 0 && long || len(l.Group.Blocks) == 1 && len(l.Locals) <= maxLocals
	place := func(roots ...*expr.Node) []*expr.Node {
		return l.model.Place(repeat.Rebuilder(l.g, roots)(func(leaf *expr.Node) *expr.Node {
			return cmp.Or(leaves[leaf], l.resolve(leaf))
		}), nil, nil)
	}
	for _, local := range l.Locals {
		value := place(local.Value)[0]
		if value.Op != expr.Const && named {
			value = l.f.Declare(identifier(local.Prefix, remark(local.Subject)), value, "")
		}
		leaves[local.Leaf] = value
	}
	var roots []*expr.Node
	for _, s := range l.Steps {
		roots = append(roots, s.Place, s.Value)
	}
	placed := place(roots...)
	for i, s := range l.Steps {
		if named && long && s.Heading != "" && (i == 0 || s.Heading != l.Steps[i-1].Heading) {
			l.f.Comment("%s", s.Heading)
		}
		l.step(s.Action, placed[2*i], placed[2*i+1], remark(s.Remark))
	}
}

func (l *loop) step(action Action, place, value code.Value, remark string) {
	switch action {
	case Return:
		l.f.If(value, func() { l.f.Return(place) })
		return
	case Add:
		value = l.g.Add(place, value)
	case Max:
		value = l.g.Max(place, value)
	}
	if l.f.Set(place, value, remark); l.overlaps {
		l.f.Commit()
	}
}

// prepare makes the tables of a nest. It gives the function that says, inside its loops, what each column is.
func (l *loop) prepare(n nest) func(counters []code.Value) map[*expr.Node]code.Value {
	var constants, others []column
	leaves, ramps := map[*expr.Node]code.Value{}, map[*expr.Node]ramp{}
	for _, c := range l.columns {
		c.nodes = c.nodes[n.first : n.first+n.size()]
		switch r, isRamp := n.rampOf(c.nodes); {
		case !slices.ContainsFunc(c.nodes, func(v *expr.Node) bool { return v != c.nodes[0] }):
			leaves[c.leaf] = l.resolve(c.nodes[0])
		case c.array != nil:
		case isRamp:
			ramps[c.leaf] = r
		case !slices.ContainsFunc(c.nodes, func(v *expr.Node) bool { return v.Op != expr.Const }):
			constants = append(constants, c)
		default:
			others = append(others, c)
		}
	}
	sheets := []sheet{l.constantSheet(constants), l.workedSheet(others)}
	return func(counters []code.Value) map[*expr.Node]code.Value {
		x := &indexer{Writer: l.Writer, f: l.f, nest: n, counters: counters, looked: map[string]code.Value{}}
		leaves := maps.Clone(leaves)
		for _, s := range sheets {
			s.read(x, leaves)
		}
		for _, c := range l.columns {
			if r, ok := ramps[c.leaf]; ok {
				leaves[c.leaf] = l.g.Mul(l.g.Const(r.step), l.fr.Convert(code.Float, l.g.Add(counters[0], l.fr.Int(r.from))))
			} else if leaves[c.leaf] == nil {
				leaves[c.leaf] = c.array
				for _, indexes := range c.indexes {
					leaves[c.leaf] = l.fr.Index(leaves[c.leaf], x.sequence(indexes[n.first:n.first+n.size()]))
				}
			}
		}
		return leaves
	}
}
