package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// place is where a wanted column is in the file.
type place struct {
	name     string
	column   int // from 0, or absent
	unit     string
	infinite bool // its cells may be
}

const absent = -1

// choose finds each wanted column: by the user's word, or else by name, or else by order.
func (l *layout) choose(r Request) ([]place, error) {
	places := make([]place, len(r.Wants))
	for i, want := range r.Wants {
		places[i] = place{name: want[0], column: absent, infinite: r.Infinite != nil && r.Infinite(i)}
	}
	m := newMatcher(r)
	if err := l.placeByFlags(places, r.Flags.columns, m); err != nil {
		return nil, err
	}
	if err := l.placeByName(places, m); err != nil {
		return nil, err
	}
	missing := slices.IndexFunc(places, func(p place) bool { return p.column == absent })
	some := slices.ContainsFunc(places, func(p place) bool { return p.column != absent })
	switch {
	case missing < 0, some && r.Need == SomeNamed:
		return places, nil
	case !some && (r.Need == AllInOrder || r.Need == AllNamed && l.headings == nil):
		return places, l.placeInOrder(places)
	case r.Need == SomeNamed:
		return nil, fmt.Errorf("no column is named %s; %s: name them in a header, or say -column %s=1",
			list(namesOf(places), "or"), l.describe(), places[0].name)
	}
	return nil, fmt.Errorf("no column is named %s; %s: choose one with -column %[1]s=NUMBER",
		places[missing].name, l.describe())
}

func (l *layout) placeByFlags(places []place, choices []choice, m *matcher) error {
	for _, c := range choices {
		found := m.match(c.name)
		if len(found.wants) != 1 || found.partial {
			return fmt.Errorf("-column %s=%s: the name before = must be %s", c.name, c.column, list(namesOf(places), "or"))
		}
		column, err := l.columnCalled(c.column)
		if err == nil && isTaken(places, column) {
			err = fmt.Errorf("column %d is chosen twice", column+1)
		}
		if err != nil {
			return fmt.Errorf("-column %s=%s: %w", c.name, c.column, err)
		}
		l.put(&places[found.wants[0]], column)
	}
	return nil
}

// columnCalled returns the column with a number or heading.
func (l *layout) columnCalled(name string) (int, error) {
	if number, err := strconv.Atoi(name); err == nil {
		if number < 1 || number > max(len(l.headings), len(l.typical)) {
			return 0, fmt.Errorf("columns count from 1, and %s", l.describe())
		}
		return number - 1, nil
	}
	m := newMatcher(Request{Wants: []Want{{name}}})
	var columns []int
	for i, heading := range l.headings {
		if heading == name && len(columns) == 0 && !slices.Contains(l.headings[i+1:], name) {
			return i, nil
		}
		if len(m.match(heading).wants) > 0 {
			columns = append(columns, i)
		}
	}
	if len(columns) != 1 {
		return 0, fmt.Errorf("%d columns have that name; %s", len(columns), l.describe())
	}
	return columns[0], nil
}

// placeByName places the columns that are still absent: first those with a whole name, then those with a part.
func (l *layout) placeByName(places []place, m *matcher) error {
	for _, partial := range []bool{false, true} {
		before := slices.Clone(places)
		for column, heading := range l.headings {
			found := m.match(heading)
			if len(found.wants) == 0 || found.partial != partial || before[found.wants[0]].column != absent {
				continue
			}
			p := &places[found.wants[0]]
			switch {
			case isTaken(before, column):
			case len(found.wants) > 1:
				return fmt.Errorf("column %s could be %s or %s: choose with -column %[2]s=%[4]d",
					quote(heading), p.name, places[found.wants[1]].name, column+1)
			case p.column != absent:
				return fmt.Errorf("columns %d (%s) and %d (%s) could both be %s: choose with -column %[5]s=%[1]d",
					p.column+1, quote(l.headings[p.column]), column+1, quote(heading), p.name)
			default:
				l.put(p, column)
				p.unit = found.unit
			}
		}
	}
	return nil
}

// placeInOrder takes the columns of numbers as they come, if there are just as many as wanted.
func (l *layout) placeInOrder(places []place) error {
	var columns []int
	for column, kind := range l.typical {
		isIndex := column == 0 && len(l.headings) == len(l.typical) && l.headings[0] == "" // as pandas writes it
		if kind == 'v' && !isIndex {
			columns = append(columns, column)
		}
	}
	names := list(namesOf(places), "and")
	if len(columns) < len(places) {
		return fmt.Errorf("%s need %d columns of numbers, and there are only %d; %s",
			names, len(places), len(columns), l.describe())
	}
	if len(columns) > len(places) {
		example := ""
		for i, p := range places {
			example += fmt.Sprintf(" -column %s=%d", p.name, columns[len(columns)-len(places)+i]+1)
		}
		return fmt.Errorf("it is not clear which of %d columns are %s; %s: name them in a header, or choose as in%s",
			len(columns), names, l.describe(), example)
	}
	for i, column := range columns {
		l.put(&places[i], column)
	}
	return nil
}

func (l *layout) put(p *place, column int) {
	p.column = column
	_, p.unit = cutUnit(cellAt(l.headings, column))
}

func isTaken(places []place, column int) bool {
	return slices.ContainsFunc(places, func(p place) bool { return p.column == column })
}

// describe tells the user how the columns were understood.
func (l *layout) describe() string {
	if l.headings == nil {
		return fmt.Sprintf("there is no header, and line %d reads %s", l.first.line, quote(l.first.text))
	}
	quoted := make([]string, len(l.headings))
	for i, heading := range l.headings {
		quoted[i] = quote(heading)
	}
	return "the header has " + list(quoted, "and")
}

func namesOf(places []place) []string {
	names := make([]string, len(places))
	for i, p := range places {
		names[i] = p.name
	}
	return names
}

// list joins items as in "a, b and c", and cuts a long list short.
func list(items []string, conjunction string) string {
	const longest = 8
	if len(items) > longest {
		items = append(slices.Clone(items[:longest-1]), fmt.Sprintf("%d more", len(items)-longest+1))
	}
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
}
