package reference

import "slices"

// square is a term weight·node² of the cost that the method gets as a row.
type square struct {
	node   int
	weight float64
}

// several stands for the unknown of a node that has more than one, or is not linear.
const several = -1

// splitSquares takes from the cost its terms k·r² with a positive k, where r is more than a multiple of one unknown, and
// leaves the rest as the cost. It takes no more than room of them.
func (m *model) splitSquares(room int) {
	m.findSoleUnknowns()
	m.shares = zeroed(m.shares, m.cost+1)
	m.shares[m.cost] = 1
	for i := m.cost; i >= 0; i-- {
		switch n := &m.nodes[i]; {
		case m.shares[i] == 0:
		case n.linear:
			m.shares[n.a] += m.shares[i] * n.ka
			m.shares[n.b] += m.shares[i] * n.kb
		case n.op == mul && n.a == n.b && m.shares[i] > 0 && m.sole[n.a] == several && len(m.squares) < room:
			m.squares, m.shares[i] = append(m.squares, square{n.a, m.shares[i]}), 0
		}
	}
	if len(m.squares) == 0 {
		return
	}
	slices.Reverse(m.squares)
	var rest Number
	for i, share := range m.shares {
		if n := m.nodes[i]; share != 0 && n.op == constant {
			rest = rest.Add(Const(share * n.value))
		} else if share != 0 && !n.linear {
			rest = rest.Add(Number{tape: &m.tape, place: i}.Scale(share))
		}
	}
	m.cost = m.place(rest)
}

// findSoleUnknowns notes for each node up to the cost the one unknown that it is linear in.
func (m *model) findSoleUnknowns() {
	m.sole = zeroed(m.sole, m.cost+1)
	for i := range m.sole {
		switch n := &m.nodes[i]; {
		case n.op == unknown:
			m.sole[i] = i
		case n.linear && m.nodes[n.a].op == constant:
			m.sole[i] = m.sole[n.b]
		case n.linear && (m.nodes[n.b].op == constant || m.sole[n.a] == m.sole[n.b]):
			m.sole[i] = m.sole[n.a]
		default:
			m.sole[i] = several
		}
	}
}

// restIsConvex reports whether the cost without its squares is linear, but for positive multiples of squares of linear
// terms. It follows splitSquares.
func (m *model) restIsConvex() bool {
	for i, share := range m.shares {
		n := &m.nodes[i]
		if share != 0 && !n.linear && n.degree > 1 && !(n.op == mul && n.a == n.b && n.degree == 2 && share > 0) {
			return false
		}
	}
	return true
}
