package gen

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/quadgen/quadgen/gen/internal/spec"
)

// Set gives a param a value, in a slice that came from Defaults. The value is a constant expression of the spec
// language; a scalar fills every entry, and inf is no limit. The name may pick a part: target[0], A[1,2],
// A[1,:], path[0..4]. After an error, params is as it was.
func (s *Spec) Set(params []float64, name, value string) error {
	field, places, err := s.target(name)
	if err != nil {
		return err
	}
	values, err := s.problem.Value(field, value)
	if err != nil {
		return err
	}
	for i, place := range places {
		params[place] = values[i]
	}
	return nil
}

// target finds the part of a param that a name picks, and the places of its entries.
func (s *Spec) target(name string) (field spec.Field, places []int, err error) {
	name = strings.TrimSpace(name)
	base, indexes, indexed := strings.Cut(name, "[")
	if field, err = s.param(strings.TrimSpace(base)); err != nil {
		return field, nil, err
	}
	picks := slices.Repeat([]string{":"}, len(field.Dims))
	if indexed {
		list, closed := strings.CutSuffix(indexes, "]")
		if !closed {
			return field, nil, fmt.Errorf("%s does not end in ]", name)
		}
		picks = strings.Split(strings.ReplaceAll(list, "][", ","), ",")
	}
	places, field.Dims, err = pick(field, picks)
	field.Name = name
	return field, places, err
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

// pick lists the places of the entries that an index, a slice or a colon for each dimension picks, and their dimensions.
func pick(field spec.Field, picks []string) (places, dims []int, err error) {
	if len(picks) != len(field.Dims) {
		kinds := [...]string{
			"a scalar, and takes no index", "a vector, and takes one index", "a matrix, and takes two indexes",
		}
		return nil, nil, fmt.Errorf("%s is %s", field.Name, kinds[len(field.Dims)])
	}
	places, stride := []int{field.Offset}, field.Size()
	for d, size := range field.Dims {
		from, to, run, err := span(strings.TrimSpace(picks[d]), size)
		if err != nil {
			return nil, nil, fmt.Errorf("the index %q of %s %w", strings.TrimSpace(picks[d]), field.Name, err)
		}
		if run {
			dims = append(dims, to-from)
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

// span reads an index, a slice or a colon among size things. It ends before to.
func span(text string, size int) (from, to int, run bool, err error) {
	if text == ":" {
		return 0, size, true, nil
	}
	first, last, run := strings.Cut(text, "..")
	if !run {
		last = first
	}
	from, errFrom := strconv.Atoi(strings.TrimSpace(first))
	to, errTo := strconv.Atoi(strings.TrimSpace(last))
	if errFrom != nil || errTo != nil || from < 0 || to < from || to >= size {
		return 0, 0, false, fmt.Errorf("is not a whole number from 0 to %d, or a slice a..b of them", size-1)
	}
	return from, to + 1, run, nil
}
