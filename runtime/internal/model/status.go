package model

// Status says how a call to Solve ended. The zero Status is none of the named ones.
type Status uint8

// The statuses.
const (
	// Solved means finite, feasible and stationary to the tolerance. With the method auto, there is also no negative
	// curvature in the null space of the active rows.
	Solved Status = iota + 1
	// Feasible means that the constraints hold, under the option stop = feasible. It says nothing of the cost.
	Feasible
	// IterationLimit means that the budget ran out. The next call goes on from the latest point.
	IterationLimit
	// Infeasible means that the violation cannot be made smaller from the returned point. It is a local verdict.
	Infeasible
	// Unbounded means that the cost falls without end.
	Unbounded
	// Stalled means that no step helps: a singular system, an undefined derivative, or a tolerance below rounding.
	Stalled
	// InvalidInput means a NaN or infinite parameter or start, or a cost that the named method cannot take.
	InvalidInput
)

// String gives the status in words, such as "iteration-limit".
func (s Status) String() string {
	names := [...]string{"unset", "solved", "feasible", "iteration-limit", "infeasible", "unbounded", "stalled", "invalid-input"}
	if int(s) >= len(names) {
		return "unknown"
	}
	return names[s]
}

// Certificate says what has been shown about a point.
type Certificate uint8

// The certificates.
const (
	// Inconclusive claims nothing.
	Inconclusive Certificate = iota
	// NotMinimum means that the cost falls along a feasible direction of negative curvature.
	NotMinimum
	// Local means that no feasible point nearby is better.
	Local
	// Global means that no feasible point is better.
	Global
)

// String gives the certificate in words, such as "not-minimum".
func (c Certificate) String() string {
	names := [...]string{"inconclusive", "not-minimum", "local", "global"}
	if int(c) >= len(names) {
		return "unknown"
	}
	return names[c]
}
