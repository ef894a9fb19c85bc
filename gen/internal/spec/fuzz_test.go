package spec

import (
	gotoken "go/token"
	"regexp"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// FuzzParse checks that any text gives either a short, printable error with a place, or a consistent problem.
func FuzzParse(f *testing.F) {
	f.Add([]byte(wholeSpec))
	f.Add([]byte("\xFF\xFEv\x00a\x00r\x00 \x00x\x00"))
	for _, c := range errorCases(f) {
		f.Add([]byte(c.spec))
	}
	for source := range expressions {
		f.Add([]byte(functions + "param a = 2, u[3]\nvar M[2,3] = a\nminimize sum(M)\nsubject to\n0 <= " + source))
	}
	place := regexp.MustCompile(`^fuzz.quad:[1-9]\d*:[1-9]\d*: \S`)
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := parse("fuzz.quad", data, smallBudget)
		if err == nil {
			checkConsistent(t, p)
			last := p.Source[strings.LastIndex(p.Source, "0 <=")+1:] // read from outside, with any outcome but a panic
			last = strings.TrimPrefix(last, " <=")
			p.Value(p.Vars[0], last)
			if formula, err := p.Formula("fuzz", last); err == nil {
				formula.At(p.Defaults, make([]float64, len(p.Start)), 1, nil)
			}
			return
		}
		lines := strings.Split(err.Error(), "\n")
		if joined := strings.Join(lines, ""); !place.MatchString(joined) || harmless(joined) != joined ||
			len(lines) > 6*maxErrors+1 {
			t.Errorf("bad message %q", err)
		}
	})
}

func checkConsistent(t *testing.T, p *Problem) {
	unknowns, rows := p.Visible()
	checkFields(t, p.Params, len(p.Defaults))
	checkFields(t, p.Vars, unknowns)
	checkFields(t, p.Multipliers, rows)
	if p.Cost == nil || unknowns == 0 || len(p.Start) > maxUnknowns || len(p.Rows) > maxRows ||
		len(p.Start)-unknowns != len(p.Rows)-rows {
		t.Fatalf("cost %v, %d unknowns, %d rows", p.Cost, len(p.Start), len(p.Rows))
	}
	for j, start := range p.Start {
		for _, n := range expr.Varying(start) {
			if n.Op == expr.Var && (j < unknowns || n.Index >= j) {
				t.Errorf("start %d depends on unknown %d", j, n.Index)
			}
		}
	}
	for _, row := range p.Rows {
		if row.Body == nil || isInfinite(row.Body) {
			t.Errorf("bad row %+v", row)
		}
	}
	for _, n := range expr.Order(p.Roots()...) {
		if n.Op == expr.Var && n.Index >= len(p.Start) || n.Op == expr.Param && n.Index >= len(p.Defaults) {
			t.Errorf("bad node %+v", n)
		}
	}
}

func checkFields(t *testing.T, fields []Field, total int) {
	offset, seen := 0, map[string]bool{}
	for _, f := range fields {
		if f.Offset != offset || seen[f.GoName] || !gotoken.IsIdentifier(f.GoName) || !gotoken.IsExported(f.GoName) ||
			harmless(f.Doc) != f.Doc {
			t.Errorf("bad field %+v", f)
		}
		offset, seen[f.GoName] = offset+f.Size(), true
	}
	if offset != total {
		t.Errorf("the fields hold %d entries of %d", offset, total)
	}
}
