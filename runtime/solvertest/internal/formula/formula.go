// Package formula reads the listing of a problem, and evaluates and differentiates it in high precision, as it was written.
//
// A listing is a sequence of Go statements on the params p[i], the unknowns x[j] and named terms t[k] and s[k]:
//
//	declare(p.Mass, p.Q[2][3])      // optional names: p.Mass is p[0], and p.Q[1][0] is p[4]; likewise for x
//	t[0] = x[0]*x[1] - p.Mass
//	start(1)                        // one for each unknown, in order; hidden(e) for those that no user sees, last
//	start(0)
//	minimize(t[0]*t[0] + abs(x[0])) // or maximize
//	atMost(x[0], 2)                 // or atLeast, equal, between(lower, e, upper), free(), and last implicit(e, e)
//	for k := range 2 {
//		atLeast(x[k], pick(k, -1, 0.5))
//	}
//
// Expressions use the names of [functions], inf and nan, square(e) and choose(condition, yes, no). Tables are made by
// table(e, …) and moments(values, grid, stride), and read by piece(grid, e) and entry(table, i).
package formula

// Op is what a step computes.
type Op uint8

// The operations. Their operands are the steps A and B.
const (
	Const   Op = iota // Value
	Param             // number Index
	Unknown           // number Index
	Neg
	Add
	Sub
	Mul
	Div
	Pow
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
	Abs // from here on, they have kinks
	Sign
	Min
	Max
	Less // a condition is 1 or 0
	AtMost
	Equal
	Choose  // A where the condition C holds, else B
	Piece   // the number of the interval of the table C in which A lies
	Entry   // entry number A of the table C
	Table   // the steps in List
	Moments // the second derivatives of the splines through the table A, along the table B, at the stride Index
)

// A Degree says how a step depends on the unknowns.
type Degree uint8

// The degrees.
const (
	Known Degree = iota
	Linear
	Quadratic
	Other
)

// A Step is one operation on earlier steps. Step 0 is the constant 0, and stands for the operands that an Op lacks.
type Step struct {
	Op      Op
	Degree  Degree
	A, B, C int
	Index   int
	Value   float64
	List    []int
}

// None stands for a limit that a Row lacks.
const None = -1

// A Row is the constraint Lower <= Body <= Upper on three steps. An equality has the same step as both limits.
type Row struct{ Lower, Body, Upper int }

// A Formula is a problem as a list of steps.
type Formula struct {
	Steps    []Step
	Start    []int // one step for each unknown; that of a hidden one may depend on earlier unknowns
	Unknowns []int // the step that is each unknown
	Cost     int
	Maximize bool
	Rows     []Row

	Params                       int // how many the steps need
	VisibleUnknowns, VisibleRows int // the rest are hidden
}

// Sense turns the cost as written into one to minimise.
func (f *Formula) Sense() float64 {
	if f.Maximize {
		return -1
	}
	return 1
}

// RowDegree is the highest of the rows' degrees.
func (f *Formula) RowDegree() (degree Degree) {
	for _, r := range f.Rows {
		degree = max(degree, f.Steps[max(r.Lower, 0)].Degree, f.Steps[r.Body].Degree, f.Steps[max(r.Upper, 0)].Degree)
	}
	return degree
}

// push appends a step, and returns its number.
func (f *Formula) push(s Step) int {
	a, b := f.Steps[s.A].Degree, f.Steps[s.B].Degree
	switch {
	case s.Op == Unknown:
		s.Degree = Linear
	case s.Op == Mul:
		s.Degree = min(a+b, Other)
	case f.isAffine(s):
		s.Degree = max(a, b)
	case max(a, b, f.Steps[s.C].Degree) > Known:
		s.Degree = Other
	}
	f.Steps = append(f.Steps, s)
	return len(f.Steps) - 1
}

// isAffine reports whether a step is affine in those of its operands that depend on the unknowns.
func (f *Formula) isAffine(s Step) bool {
	switch s.Op {
	case Neg, Add, Sub:
		return true
	case Mul:
		return f.Steps[s.A].Degree == Known || f.Steps[s.B].Degree == Known
	case Div:
		return f.Steps[s.B].Degree == Known
	case Choose:
		return f.Steps[s.C].Degree == Known
	}
	return false
}

// Reached marks the steps that the roots depend on.
func (f *Formula) Reached(roots []int) []bool {
	reached := make([]bool, len(f.Steps))
	for _, k := range roots {
		reached[max(k, 0)] = true
	}
	for k := len(f.Steps) - 1; k > 0; k-- {
		if s := &f.Steps[k]; reached[k] {
			reached[s.A], reached[s.B], reached[s.C] = true, true, true
		}
	}
	return reached
}
