package runtime

import (
	"github.com/quadgen/quadgen/runtime/internal/kkt"
	"github.com/quadgen/quadgen/runtime/internal/model"
)

// Plan holds the tables by which the matrix of a Newton step is factored. It never changes, so solvers can share it.
type Plan = kkt.Plan

// NewPlan works out the tables for eliminating the slots of p in the given order. If the order is nil, it picks one.
// Generated code states its order, since the sizes of its arrays follow from it.
func NewPlan(p *model.Pattern, order []int32) *Plan { return kkt.NewPlan(p, order) }

// PlanOrder picks an order for NewPlan. The list inequality, which may be nil, marks the rows that are known not to be
// equalities. Where there are many of those, knowing them gives a better order.
func PlanOrder(p *model.Pattern, inequality []bool) []int32 { return kkt.Ordering(p, inequality) }

// MeasurePlan gives the Size and Work that NewPlan would arrive at, in little memory. Once the work passes limit it gives
// up, and both figures are lower bounds.
func MeasurePlan(p *model.Pattern, order []int32, limit int64) (size, work int64) {
	return kkt.Measure(p, order, limit)
}
