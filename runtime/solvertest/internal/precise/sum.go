package precise

import "math/big"

// A Sum adds up products in place, which is several times quicker than by the methods of Real. The zero Sum is 0.
type Sum struct {
	total   *big.Float
	special float64
}

// Spare is the memory that the Sums of one goroutine share.
type Spare struct{ product, next *big.Float }

// Add adds a·b.
func (s *Sum) Add(a, b Real, spare *Spare) {
	if a.digits == nil || b.digits == nil {
		s.special += a.kind() * b.kind()
		return
	}
	if spare.product == nil {
		spare.product, spare.next = fresh(), fresh()
	}
	if s.total == nil {
		s.total = fresh()
	}
	switch product := spare.product.Mul(a.digits, b.digits); {
	case product.IsInf():
		s.special += wrap(product).special
	case product.Sign() == 0:
	case s.total.Sign() == 0 || dwarfs(product, s.total):
		s.total.Set(product)
	case !dwarfs(s.total, product):
		s.total, spare.next = spare.next.Add(s.total, product), s.total
	}
}

// Value is the sum so far.
func (s *Sum) Value() Real {
	if s.total == nil || s.special != 0 {
		return Real{special: s.special}
	}
	return wrap(fresh().Set(s.total))
}
