package kinks

import (
	"cmp"
	"math"
	"slices"

	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// splitRows replaces each inequality by what split makes of its halves, which is nil for one that stays. The further rows go
// to the end, and add their multipliers to that of the first.
func splitRows(p *spec.Problem, split func(facts, spec.Row) []spec.Row) {
	f := gatherFacts(p)
	p.Rows = slices.Clone(p.Rows)
	for i, row := range p.Rows {
		if row.Lower == row.Upper {
			continue
		}
		var parts []spec.Row
		below, above, changed := row, row, false
		below.Upper, above.Lower = nil, nil
		for _, half := range []spec.Row{below, above} {
			if half.Lower == half.Upper {
				continue
			}
			if rows := split(f, half); rows != nil {
				parts, changed = append(parts, rows...), true
			} else {
				parts = append(parts, half)
			}
		}
		if !changed {
			continue
		}
		p.Rows[i].Lower, p.Rows[i].Upper, p.Rows[i].Body = nil, nil, p.Graph.Const(0)
		for k, part := range slices.DeleteFunc(parts, holdsAnyway) {
			if k == 0 {
				p.Rows[i] = part
			} else {
				part.Owner = cmp.Or(row.Owner, 1+i)
				p.Rows = append(p.Rows, part)
			}
		}
	}
}

// sides points to the smaller and the larger side of a row with one limit.
func sides(row *spec.Row) (small, large **expr.Node) {
	if row.Upper == nil {
		return &row.Lower, &row.Body
	}
	return &row.Body, &row.Upper
}

// holdsAnyway reports whether a row compares two constants, and is right.
func holdsAnyway(row spec.Row) bool {
	small, large := sides(&row)
	return (*small).Op == expr.Const && (*large).Op == expr.Const && (*small).Value <= (*large).Value
}

// openRow writes max(a, b) <= c as a <= c and b <= c, and likewise a minimum on the larger side.
func (f facts) openRow(row spec.Row) (rows []spec.Row) {
	small, large := sides(&row)
	for _, sense := range []float64{1, -1} {
		members := f.members(*small, sense, false)
		if other := f.of[*large]; len(members) > 1 && !other.kinked && (other.size < few || len(members) == 2) {
			for _, m := range members {
				*small = f.g.Mul(f.g.Const(sense), m.value(f.g, m.core))
				rows = append(rows, row)
			}
			return rows
		}
		small, large = large, small
	}
	return nil
}

// squareBall writes |v| <= r, where r holds no unknown, as |v|²/2r <= r/2. That has no tip, and the same multiplier. Where r
// is not positive, limits on the components take over.
func (f facts) squareBall(row spec.Row) []spec.Row {
	g := f.g
	small, large := sides(&row)
	m, _ := f.unwrap(member{1, *small, g.Const(0)}, false)
	if m.core.Op != expr.Sqrt || !isKink(m.core) || m.scale <= 0 || varies(*large) {
		return nil
	}
	none, room, half := g.Const(math.Inf(1)), g.Sub(*large, m.rest), g.Const(0.5)
	roomy := g.Less(g.Const(0), room)
	if !roomy.IsConst(1) && f.of[m.core.A].kinked { // limits on both sides would keep those kinks from becoming rows
		return nil
	}
	factor := g.Div(g.Const(float64(0.5*m.scale)*m.scale), room)
	*small, *large = g.Mul(g.Select(roomy, factor, g.Const(0)), m.core.A), g.Select(roomy, g.Mul(half, room), none)
	rows := []spec.Row{row}
	if roomy.IsConst(1) {
		return rows
	}
	for _, c := range components(m.core) {
		reach, center := g.Select(roomy, none, room), g.Const(c.center)
		rows = append(rows, spec.Row{Lower: g.Sub(center, reach), Body: c.node, Upper: g.Add(center, reach), Pos: row.Pos})
	}
	return rows
}
