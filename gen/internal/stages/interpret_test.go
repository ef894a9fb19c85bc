package stages

import (
	"math"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/runtime"
)

// interpret turns a routine into a function, which reports its result. A Select stands for a call to StagePivot.
func interpret(r routine) func(block, vector []float64) bool {
	roots := []*expr.Node{r.result}
	for _, s := range r.statements {
		roots = append(roots, s.value)
	}
	order := expr.Order(roots...)
	var v []float64
	for _, n := range order {
		v = append(v, make([]float64, max(0, n.ID+1-len(v)))...)
	}
	truth := map[bool]float64{true: 1}
	return func(block, vector []float64) bool {
		memory := map[string][]float64{"block": block, "vector": vector}
		for _, n := range order {
			var operands [3]float64
			for i, operand := range n.Operands() {
				operands[i] = v[operand.ID]
			}
			switch a, b := operands[0], operands[1]; n.Op {
			case expr.Const:
				v[n.ID] = n.Value
			case expr.Input:
				v[n.ID] = memory[n.Name][n.Index]
			case expr.Neg:
				v[n.ID] = -a
			case expr.Add:
				v[n.ID] = a + b
			case expr.Sub:
				v[n.ID] = a - b
			case expr.Mul:
				v[n.ID] = a * b
			case expr.Div:
				v[n.ID] = a / b
			case expr.Abs:
				v[n.ID] = math.Abs(a)
			case expr.Min:
				v[n.ID] = min(a, b)
			case expr.Less:
				v[n.ID] = truth[a < b]
			case expr.And:
				v[n.ID] = a * b
			case expr.Select:
				v[n.ID] = runtime.StagePivot64(b, operands[2], a)
			default:
				panic("an operation that the interpreter lacks")
			}
		}
		for _, s := range r.statements {
			if s.place != nil {
				memory[s.place.Name][s.place.Index] = v[s.value.ID]
			}
		}
		return r.result == nil || v[r.result.ID] == 1
	}
}

// interpreted is the runtime's form of a plan, with interpreters for its arithmetic.
func interpreted(p *Plan, pattern *runtime.Pattern) *runtime.Stages[float64] {
	m := sketch()
	m.growth = growth64
	m.pivot = func(d, summed, least *expr.Node) *expr.Node { return m.Select(least, d, summed) }
	stage, head := eliminate(m, &p.stage), eliminate(m, &p.head)
	layout := p.describe(stage, head)
	for e, f := range map[*elimination]*runtime.StageFront[float64]{stage: &layout.Stage, head: &layout.Head} {
		factor, backward, forward := interpret(e.routine), interpret(e.backward()), interpret(e.forward())
		f.Factor = func(block []float64) bool { return factor(block, nil) }
		f.Backward = func(block, vector []float64) { backward(block, vector) }
		f.Forward = func(block, vector []float64) { forward(block, vector) }
	}
	return runtime.NewStages64(pattern, layout)
}

// inertia counts the negative eigenvalues of a symmetric matrix, which it uses up, by elimination with complete pivoting.
// It also gives the smallest pivot.
func inertia(a [][]float64) (negative int, smallest float64) {
	smallest = math.Inf(1)
	for range a {
		i, j, most := 0, 0, 0.0
		for r, row := range a {
			for c, v := range row[:r+1] {
				if v = math.Abs(v); v > most || r == c && 3*v > most {
					if i, j, most = r, c, v; r == c {
						most = 3 * v
					}
				}
			}
		}
		if most == 0 {
			return negative, 0
		}
		if i != j { // a congruence brings the entry to the diagonal
			addLine(a, i, j, 1)
		}
		if smallest = min(smallest, math.Abs(a[i][i])); a[i][i] < 0 {
			negative++
		}
		for r := range a {
			if r != i && a[r][i] != 0 {
				addLine(a, r, i, -a[r][i]/a[i][i])
				a[r][i], a[i][r] = 0, 0
			}
		}
		a[i][i] = 0
	}
	return negative, smallest
}

// addLine adds a multiple of one row to another, and likewise for their columns.
func addLine(a [][]float64, to, from int, times float64) {
	for c := range a {
		a[to][c] += times * a[from][c]
	}
	for _, row := range a {
		row[to] += times * row[from]
	}
}
