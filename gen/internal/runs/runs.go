// Package runs compresses tables of integers that are made of strides, so that their text does not grow with a horizon.
// runtime.Expand undoes it, and describes the code.
package runs

const (
	// maxPeriod is the longest pattern that is looked for: the rows and columns of a dense stage of some 60 states.
	maxPeriod = 8192
	// shortestRun is the least number of values worth the three numbers that a run takes.
	shortestRun = 6
	// searchBudget bounds the comparisons spent on long periods in one table, since an irregular one has none to find.
	searchBudget = 200_000_000
	shortPeriod  = 16
)

// Compress gives the code of the values.
func Compress(values []int) []int {
	var code []int
	start, spent := 0, 0
	flush := func(end, period, length int) {
		code = append(append(append(code, end-start), values[start:end]...), period, length)
		start = end + length
	}
	for at := 0; at < len(values); at = max(at+1, start) {
		longest := min(at/2, maxPeriod)
		if spent += longest; spent > searchBudget {
			longest = min(longest, shortPeriod)
		}
		if period, length := bestRun(values, at, longest); length >= shortestRun {
			flush(at, period, length)
		}
	}
	if start < len(values) {
		flush(len(values), 0, 0)
	}
	return code
}

// bestRun finds the period that predicts the most values from at on.
func bestRun(values []int, at, longest int) (period, length int) {
	for p := 1; p <= longest && at+length < len(values); p++ {
		predicts := func(i int) bool { return i < len(values) && values[i] == 2*values[i-p]-values[i-2*p] }
		if !predicts(at + length) {
			continue
		}
		end := at
		for predicts(end) {
			end++
		}
		if end-at > length {
			period, length = p, end-at
		}
	}
	return period, length
}
