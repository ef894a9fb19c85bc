package roll

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/frame"
)

// nest is loops within each other, over the blocks from first on. Without counts it is that block alone.
type nest struct {
	first  int
	counts []int // outermost first
}

var counterNames = [...]string{"k", "i", "j"}

func (n nest) size() int {
	size := 1
	for _, count := range n.counts {
		size *= count
	}
	return size
}

// strided cuts a number of blocks into nests in which every sequence has strides.
func strided(sequences [][]int, blocks int) (nests []nest) {
	for first := 0; first < blocks; first += nests[len(nests)-1].size() {
		n := nest{first: first}
		for len(n.counts) < len(counterNames) {
			count := repeats(sequences, first, n.size(), blocks)
			if count < 2 {
				break
			}
			n.counts = append([]int{count}, n.counts...)
		}
		if n.size() == 2 { // any two blocks have a stride
			n.counts = nil
		}
		nests = append(nests, n)
	}
	return nests
}

// repeats counts how often the size blocks from first on come again before the end, each time moved by the same strides.
func repeats(sequences [][]int, first, size, end int) (count int) {
	for count = 1; first+(count+1)*size <= end; count++ {
		for _, s := range sequences {
			for at := first + count*size; at < first+(count+1)*size; at++ {
				if s[at]-s[at-size] != s[first+size]-s[first] {
					return count
				}
			}
		}
	}
	return count
}

// open writes the loops around a body.
func (n nest) open(fr *frame.Frame, f *code.Func, body func(counters []code.Value)) {
	var within func(counters []code.Value)
	within = func(counters []code.Value) {
		if depth := len(counters); depth == len(n.counts) {
			body(counters)
		} else {
			f.Range(counterNames[depth], fr.Int(n.counts[depth]), func(k code.Value) { within(append(counters, k)) })
		}
	}
	within(nil)
}

// strides gives the step of a sequence, with a value for each block of the nest, along each counter. It is nil if there are none.
func (n nest) strides(values []int) []int {
	strides, size := make([]int, len(n.counts)), 1
	for depth := len(n.counts) - 1; depth >= 0; depth-- {
		if repeats([][]int{values}, 0, size, size*n.counts[depth]) < n.counts[depth] {
			return nil
		}
		strides[depth], size = values[size]-values[0], size*n.counts[depth]
	}
	return strides
}

// ramp is the numbers (from + k)·step, such as the times of the stages.
type ramp struct {
	from int
	step float64
}

// maxRampStart allows for the first stages, whose times of 0 and 1 steps may have given them shapes of their own.
const maxRampStart = 3

func (n nest) rampOf(nodes []*expr.Node) (ramp, bool) {
	for from := 0; from <= maxRampStart && len(n.counts) == 1; from++ {
		r, exact := ramp{from, nodes[1].Value / float64(from+1)}, true
		for k := 0; k < len(nodes) && exact; k++ {
			exact = nodes[k].IsConst(float64(from+k) * r.step)
		}
		if exact {
			return r, true
		}
	}
	return ramp{}, false
}

const others = ", and others"

// remark gives the remarks of all blocks as one, in which the indexes follow the counters: X[2,k+1]. An index that follows
// none of those named is a colon.
func (n nest) remark(of func(block int) string, counters ...string) string {
	first := of(n.first)
	words, indexes := splitIndexes(first)
	columns := make([][]int, len(indexes))
	for b := range n.size() {
		own, indexes := splitIndexes(of(n.first + b))
		if !slices.Equal(own, words) {
			return first + others
		}
		for i, index := range indexes {
			columns[i] = append(columns[i], index)
		}
	}
	text := words[0]
	for i, values := range columns {
		text += n.formula(values, counters) + words[i+1]
	}
	return text
}

// splitIndexes cuts a text at the numbers that follow a bracket or a comma. It gives one more word than indexes.
func splitIndexes(text string) (words []string, indexes []int) {
	start := 0
	for at := 1; at < len(text); at++ {
		if text[at-1] != '[' && text[at-1] != ',' {
			continue
		}
		end := len(text) - len(strings.TrimLeft(text[at:], "0123456789"))
		if index, err := strconv.Atoi(text[at:end]); err == nil {
			words, indexes, start = append(words, text[start:at]), append(indexes, index), end
		}
	}
	return append(words, text[start:]), indexes
}

func (n nest) formula(values []int, counters []string) string {
	strides, text := n.strides(values), ""
	if strides == nil || slices.ContainsFunc(strides[min(len(counters), len(strides)):], func(s int) bool { return s != 0 }) {
		return ":"
	}
	for depth, stride := range strides {
		if stride == 1 {
			text += "+" + counters[depth]
		} else if stride != 0 {
			text += fmt.Sprintf("%+d%s", stride, counters[depth])
		}
	}
	if values[0] != 0 || text == "" {
		text += fmt.Sprintf("%+d", values[0])
	}
	if text[0] == '+' {
		return text[1:]
	}
	return text
}

// maxName is the most bytes of a subject that go into the name of a local.
const maxName = 24

// identifier turns a subject into a name: X[2,k+1] is X_2_k1. An underscore keeps it from hiding a name of Go's or ours.
func identifier(prefix, subject string) string {
	if strings.HasSuffix(subject, others) || len(subject) > maxName {
		subject = "entry"
	}
	name := strings.NewReplacer("[", "_", ",", "_", "]", "", "+", "", "-", "m", ":", "n").Replace(subject)
	if prefix == "" && !strings.Contains(name, "_") {
		return name + "_"
	}
	return prefix + name
}
