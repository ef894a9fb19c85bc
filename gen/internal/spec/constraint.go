package spec

import (
	"fmt"
	"slices"
)

func (c *checker) constraint(s *statement) {
	p := c.problem
	if c.subjectTo.Line == 0 && p.CostPos.Line == 0 {
		c.refuseEarlyConstraint(s)
		return
	}
	c.constraints++
	label := s.name
	if label.kind != nameToken {
		label = token{kind: nameToken, text: fmt.Sprintf("C%d", c.constraints), pos: s.Pos}
	}
	if c.constraints > maxRows { // also where they are empty
		c.stop(s.Pos, "too many constraints: the limit is %d rows", maxRows)
	}
	c.checkComparisons(s.sides.links)
	c.resolveInLoops(s.loops, s.sides)
	offset, turns := len(p.Rows), 0
	var each shape
	c.repeat(s.loops, func() {
		sides, common := c.sides(s.sides)
		if turns > 0 && !common.matches(each) {
			c.fail(s.Pos, "the constraint changes its shape from %s to %s", each, common)
		}
		each, turns = common, turns+1
		c.addRows(s, sides, common.size())
	})
	dims := each.dims()
	if s.loops != nil {
		dims = slices.Insert(dims, 0, turns)
	}
	p.Multipliers = append(p.Multipliers, c.field("Multipliers", s, label, dims, offset))
}

// refuseEarlyConstraint explains a comparison before the cost, which is often a declaration without its word.
func (c *checker) refuseEarlyConstraint(s *statement) {
	n, isName := s.sides.first.(*name)
	f, isCall := s.sides.first.(*call)
	switch {
	case isCall && !c.isFunction(f.function) && s.sides.links[0].operator == "=":
		c.add(s.Pos, "%s is not declared; to define it, start the line with let", f.function)
		c.excuse(f.function)
	case isName && c.symbols[nameKey(n.text)] == nil && s.sides.links[0].operator == "=":
		if _, seen := c.undeclared[n.text]; !seen {
			c.add(s.Pos, "%s is not declared; to declare it, start the line with const, param, var or let", n.text)
		}
		c.excuse(n.text)
	case !c.damaged:
		c.add(s.Pos, "a constraint must come after the cost and subject to")
	}
}

func (c *checker) checkComparisons(links []link) {
	first := links[0]
	switch {
	case len(links) > 2:
		c.add(links[2].Pos, "a constraint has at most two comparisons, as in a <= x <= b")
	case len(links) == 2 && (first.operator == "=" || links[1].operator != first.operator):
		c.add(links[1].Pos, "a range is a <= x <= b or b >= x >= a; write anything else as two constraints")
	case first.operator != "=" && c.inequality.Line == 0:
		c.inequality = first.Pos
	}
}

// sides evaluates the two or three sides of a constraint, and finds the shape that they share.
func (c *checker) sides(e *chain) ([]value, shape) {
	sides := []value{c.evaluate(e.first)}
	common := sides[0].shape
	for _, l := range e.links {
		side := c.evaluate(l.operand)
		sides, common = append(sides, side), c.common(l.Pos, l.operator, common, side.shape)
	}
	return sides, common
}

func (c *checker) addRows(s *statement, sides []value, n int) {
	p := c.problem
	if !c.failed && len(p.Rows)+n > maxRows {
		c.stop(s.Pos, "too many constraints: the limit is %d rows", maxRows)
	}
	for i := 0; i < n && !c.failed; i++ {
		row := Row{Body: sides[len(sides)-2].spread(i), Upper: sides[len(sides)-1].spread(i), Pos: s.Pos}
		if len(sides) == 3 {
			row.Lower = sides[0].spread(i)
		}
		switch s.sides.links[0].operator {
		case "=":
			row.Lower = row.Upper
		case ">=":
			row.Lower, row.Upper = row.Upper, row.Lower
		}
		p.Rows = append(p.Rows, c.withoutInfiniteLimits(row))
	}
}
