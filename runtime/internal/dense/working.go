package dense

import "github.com/quadgen/quadgen/runtime/internal/num"

// workingSet is the limits that are held, with the factors of their part of the Gram matrix.
type workingSet[F num.Float] struct {
	factors[F]
	limits []int32
	sides  []F // 1 at an upper limit, -1 at a lower one
	forces []F // the multipliers
	goals  []F // the values of the limits
	sizes  []F // the magnitudes in their own entries

	tried []F // the row of L that another limit would get
	rates []F // the right side of a solve, and its solution
}

func workingSetSize(capacity int) int { return factorsSize(capacity) + 6*capacity + 3 }

func (s *workingSet[F]) init(floats *num.Arena[F], ints []int32, capacity, size int) {
	s.factors.init(floats, capacity)
	s.limits, s.sides, s.forces = ints[:size:capacity+1], floats.Take(capacity+1), floats.Take(capacity+1)
	s.goals, s.sizes = floats.Take(capacity), floats.Take(capacity)
	s.tried, s.rates = floats.Take(capacity), floats.Take(capacity+1)
}

func (s *workingSet[F]) truncate(size int) { s.limits = s.limits[:size] }

// full reports whether no further limit can be independent of those held.
func (s *workingSet[F]) full() bool { return len(s.limits) == len(s.inverses) }

// with lists the members and then limit k, whose multiplier it sets.
func (s *workingSet[F]) with(k int32, force F) []int32 {
	size := len(s.limits)
	limits := s.limits[:size+1]
	limits[size], s.forces[size] = k, force
	return limits
}

// findRates sets the rates at which the members' multipliers fall while that of the limit just tried grows, so that they
// stay on their limits.
func (s *workingSet[F]) findRates() (rates []F) {
	rates = s.rates[:len(s.limits)]
	copy(rates, s.tried)
	s.backward(rates)
	return rates
}

// firstToFall gives the place of the multiplier that reaches zero first, at the rates, while another grows toward a side;
// and by how much that must grow. If that is more than most, it gives most and -1.
func firstToFall[F num.Float](forces, sides, rates []F, side, most F) (step F, blocker int) {
	forces, sides = forces[:len(rates)], sides[:len(rates)]
	step, blocker = most, -1
	for i, rate := range rates {
		if left, fall := forces[i]*sides[i], rate*side*sides[i]; left < step*fall && fall > 0 {
			step, blocker = left/fall, i
		}
	}
	return step, blocker
}

// drop takes out the member at a place. It spoils the rates.
func (s *workingSet[F]) drop(place int) {
	s.remove(place, len(s.limits), s.tried, s.rates)
	for i := place + 1; i < len(s.limits); i++ {
		s.limits[i-1], s.sides[i-1], s.forces[i-1] = s.limits[i], s.sides[i], s.forces[i]
		s.goals[i-1], s.sizes[i-1] = s.goals[i], s.sizes[i]
	}
	s.truncate(len(s.limits) - 1)
}
