package lower

import "github.com/quadgen/quadgen/gen/internal/expr"

// Derived is a small model with all its derivatives written out. Its squares stay in the cost.
type Derived struct {
	*Model
	Functions

	// These are the same in Model and Functions.
	Objective *expr.Node
	Values    []*expr.Node
}

// Functions holds all that depends on the point. In a Derived the unknowns are Var nodes, and the multiplier of row i is
// Model.Dual(i); Derived.At puts other values in their place.
type Functions struct {
	Objective   *expr.Node // the cost, negated under maximize
	Values      []*expr.Node
	Gradient    []*expr.Node
	Jacobian    []Entry // by row
	CostHessian []Entry // lower triangle
	RowHessian  []Entry // lower triangle of Σ y·∇²g
}

// Derive differentiates the whole model. It fails if that takes more than the budget of operations.
func (m *Model) Derive() (*Derived, error) {
	whole := *m
	whole.M, whole.Squares, whole.Weights, whole.Rest = m.M-m.Squares, 0, nil, m.Split(m.Objective)
	whole.Slots = m.Slots[:m.N+whole.M]
	whole.Values, whole.Support, whole.Slopes = m.Values[:whole.M], m.Support[:whole.M], m.Slopes[:whole.M]
	d := &Derived{Model: &whole, Objective: m.Objective, Values: whole.Values}
	d.Functions = Functions{Objective: d.Objective, Values: d.Values}
	b := newBudget(m.Problem)
	b.require()
	if d.differentiate(b); b.exceeded() {
		return nil, TooLarge(m.Problem)
	}
	d.markRidges()
	return d, nil
}

// At gives the functions at the unknowns x and the rows' multipliers y.
func (m *Derived) At(x, y []*expr.Node) Functions {
	f := m.Functions
	var places []**expr.Node
	for _, list := range []*[]*expr.Node{&f.Values, &f.Gradient} {
		*list = append([]*expr.Node(nil), *list...)
		for i := range *list {
			places = append(places, &(*list)[i])
		}
	}
	for _, matrix := range []*[]Entry{&f.Jacobian, &f.CostHessian, &f.RowHessian} {
		*matrix = append([]Entry(nil), *matrix...)
		for i := range *matrix {
			places = append(places, &(*matrix)[i].Value)
		}
	}
	places = append(places, &f.Objective)
	roots := make([]*expr.Node, len(places))
	for i, place := range places {
		roots[i] = *place
	}
	for i, value := range m.Place(roots, x, y) {
		*places[i] = value
	}
	return f
}

// Hessian is the lower triangle of weight·∇²f + Σ y·∇²g, by row.
func (m *Derived) Hessian(f Functions, weight *expr.Node) []Entry {
	g, cost, rows := m.Graph, f.CostHessian, f.RowHessian
	var sum []Entry
	for len(cost)+len(rows) > 0 {
		if len(cost) == 0 || len(rows) > 0 && ByRow(rows[0], cost[0]) < 0 {
			sum, rows = append(sum, rows[0]), rows[1:]
			continue
		}
		e := cost[0]
		e.Value, cost = g.Mul(weight, e.Value), cost[1:]
		if len(rows) > 0 && ByRow(e, rows[0]) == 0 {
			e.Value, rows = g.Add(e.Value, rows[0].Value), rows[1:]
		}
		sum = append(sum, e)
	}
	return sum
}
