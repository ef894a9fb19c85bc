package sqp

import "github.com/quadgen/quadgen/runtime/internal/num"

// spread follows how far the unknowns have grown beyond their start. A run toward a far solution grows and then settles,
// and one down a ray or along an asymptote grows to the last.
type spread[F num.Float] struct {
	growth F // as in package verdict
	streak F // gains 1 for each step that adds to the growth, and is halved by any other
}

func (s *spread[F]) record(growth F) {
	const notably = 1.1
	if growth > notably*s.growth {
		s.streak++
	} else {
		s.streak /= 2
	}
	s.growth = growth
}

// isFar reports whether the growth is more than poor units commonly explain.
func (s *spread[F]) isFar() bool { return s.growth > num.ByPrecision[F](1e4, 1e2) }

// lasting is the streak that two steps to settle leave of eight that grew.
const lasting = 2

// isRunningOff reports whether the unknowns are far, and were growing for long and until lately.
func (s *spread[F]) isRunningOff() bool { return s.isFar() && s.streak >= lasting }
