package gen

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/quadgen/quadgen/gen/internal/spec"
)

// Set gives a param a value, in a slice that came from Defaults. The value is a constant expression of the spec
// language; a scalar fills every entry, and inf is no limit. The name may pick an entry, a row or a column: target[0], A[1,2], A[1,:]. After
// an error, params is as it was.
func (s *Spec) Set(params []float64, name, value string) error {
	name = strings.TrimSpace(name)
	base, indexes, indexed := strings.Cut(name, "[")
	field, err := s.param(strings.TrimSpace(base))
	if err != nil {
		return err
	}
	picks := slices.Repeat([]string{":"}, len(field.Dims))
	if indexed {
		list, closed := strings.CutSuffix(indexes, "]")
		if !closed {
			return fmt.Errorf("%s does not end in ]", name)
		}
		picks = strings.Split(strings.ReplaceAll(list, "][", ","), ",")
	}
	places, dims, err := pick(field, picks)
	if err != nil {
		return err
	}
	field.Name, field.Dims = name, dims
	values, err := s.problem.Value(field, value)
	if err != nil {
		return err
	}
	for i, place := range places {
		params[place] = values[i]
	}
	return nil
}

// param finds a param by its name.
func (s *Spec) param(name string) (spec.Field, error) {
	const mostListed = 12
	var names []string
	for _, f := range s.problem.Params {
		if f.Name == name {
			return f, nil
		}
		names = append(names, f.Name)
	}
	fault := fmt.Sprintf("there is no param %q", name)
	if slices.ContainsFunc(s.problem.Vars, func(f spec.Field) bool { return f.Name == name }) {
		fault = fmt.Sprintf("%s is a var, not a param", name)
	} else if near := spec.Nearest(name, names); near != "" {
		return spec.Field{}, fmt.Errorf("%s; did you mean %s?", fault, near)
	}
	if len(names) == 0 {
		return spec.Field{}, fmt.Errorf("%s; the spec has no params", fault)
	}
	if len(names) > mostListed {
		names = append(names[:mostListed], "…")
	}
	return spec.Field{}, fmt.Errorf("%s; the spec's params are %s", fault, strings.Join(names, ", "))
}

// pick lists the places of the entries that an index or a colon for each dimension picks, and their dimensions.
func pick(field spec.Field, picks []string) (places, dims []int, err error) {
	if len(picks) != len(field.Dims) {
		kinds := [...]string{
			"a scalar, and takes no index", "a vector, and takes one index", "a matrix, and takes two indexes",
		}
		return nil, nil, fmt.Errorf("%s is %s", field.Name, kinds[len(field.Dims)])
	}
	places, stride := []int{field.Offset}, field.Size()
	for d, size := range field.Dims {
		from, to := 0, size
		if text := strings.TrimSpace(picks[d]); text == ":" {
			dims = append(dims, size)
		} else if from, err = strconv.Atoi(text); err == nil && from >= 0 && from < size {
			to = from + 1
		} else {
			return nil, nil, fmt.Errorf("the index %q of %s is not a whole number from 0 to %d",
				text, field.Name, size-1)
		}
		stride /= max(size, 1)
		var inner []int
		for _, place := range places {
			for i := from; i < to; i++ {
				inner = append(inner, place+i*stride)
			}
		}
		places = inner
	}
	return places, dims, nil
}
