package frame

import (
	"sort"

	"github.com/quadgen/quadgen/gen/internal/code"
	"github.com/quadgen/quadgen/gen/internal/expr"
	"github.com/quadgen/quadgen/gen/internal/lower"
	"github.com/quadgen/quadgen/gen/internal/spec"
)

// kept is what the methods without the parameter p need of the parameters.
type kept struct {
	derive          *code.Func
	params, derived code.Value
	copied          map[string]bool // the fields of params that are filled
	values          []code.Value    // in derived
	places          map[code.Value]code.Value
}

func (fr *Frame) declareKept() {
	fr.kept = kept{copied: map[string]bool{}, places: map[code.Value]code.Value{},
		params:  fr.Keep("params", Params, "those that the methods without p read"),
		derived: fr.Keep("derived", code.Array(code.Float, 0), "what derive works out from them"),
		derive:  fr.Method("derive", "does the work that depends on the parameters alone.")}
	fr.TakeParams(fr.kept.derive)
	fr.Deriving = fr.kept.derive
}

// TakeParams gives f the parameter p, from which it then reads the spec's parameters. In any other method, all that depends
// on them alone is read from the workspace, where Derive has left it.
func (fr *Frame) TakeParams(f *code.Func) code.Value { return f.Take(fr.P) }

// ParamsOf is the parameter p of f, or nil if it has none.
func (fr *Frame) ParamsOf(f *code.Func) code.Value {
	if f.Takes(fr.P) {
		return fr.P
	}
	return nil
}

// Derive makes f, which has the parameter p, do the work that depends on it alone.
func (fr *Frame) Derive(f *code.Func) { f.Call(fr.kept.derive.Ref(), fr.P) }

// KeptParam is the workspace's copy of a parameter.
func (fr *Frame) KeptParam(field spec.Field) code.Value {
	fr.kept.copied[field.Name] = true
	return fr.Member(fr.kept.params, field)
}

// paramField finds the field that holds a Param node, and its indexes there.
func (fr *Frame) paramField(param code.Value) (spec.Field, []int) {
	fields := fr.Problem.Params
	field := fields[sort.Search(len(fields), func(i int) bool { return fields[i].Offset > param.Index })-1]
	return field, lower.Indexes(field, param.Index-field.Offset)
}

// known tells the scheduler where f finds the values that depend on parameters alone.
func (fr *Frame) known(f *code.Func) code.Known {
	if !f.Takes(fr.P) {
		return fr.keep
	}
	return func(v code.Value) code.Value {
		if v.Op != expr.Param {
			return nil
		}
		field, indexes := fr.paramField(v)
		return fr.Entry(fr.Member(fr.P, field), indexes...)
	}
}

func (fr *Frame) keep(v code.Value) code.Value {
	k := &fr.kept
	switch {
	case k.places[v] != nil:
	case v.Op == expr.Param:
		field, indexes := fr.paramField(v)
		k.places[v] = fr.Entry(fr.KeptParam(field), indexes...)
	case fr.TypeOf(v) != code.Bool:
		k.places[v], k.values = fr.Entry(k.derived, len(k.values)), append(k.values, v)
	}
	return k.places[v]
}

// finishDerive adds the values that the other methods have asked for. They come first, since the writers' own work may
// call such methods.
func (fr *Frame) finishDerive() {
	k := &fr.kept
	k.derive.Prepend(func() {
		for _, field := range fr.Problem.Params {
			if k.copied[field.Name] {
				k.derive.Set(fr.Member(k.params, field), fr.Member(fr.P, field), "")
			}
		}
		for _, v := range k.values {
			k.derive.Set(k.places[v], v, "")
		}
		k.derive.Commit()
	})
	for i, m := range fr.members {
		if fr.Field(fr.W, m.Name, m.Type) == k.derived {
			fr.members[i].Type = code.Array(code.Float, len(k.values))
		}
	}
}
