package code

import (
	"strconv"

	"github.com/quadgen/quadgen/gen/internal/expr"
)

// Routine is a scheduled function, ready to be printed.
type Routine struct {
	Name, Doc  string
	Receiver   *Tree // nil for a plain function
	Parameters []Parameter
	Results    []Type
	Body       []Stmt
}

// Parameter is a parameter of a Routine.
type Parameter struct {
	Local *Tree
	Type  Type
}

// Kind is the kind of a statement.
type Kind uint8

// The kinds.
const (
	Comment  Kind = iota // Text heads a paragraph
	Define               // Targets := Values, or without Values a local that starts as zero. A nil target is blank.
	Set                  // Targets = Values
	Do                   // Values[0], a call
	If                   // if Values[0] { Body } else { Else }
	Loop                 // for { Body }, or with Targets[0] going from Values[0] toward Values[1] by Stride
	Break                //
	Continue             //
	Return               // return Values

	compute // work out a value here, if it is used at all
	commit
)

func (k Kind) isJump() bool { return k == Break || k == Continue || k == Return }

// Stmt is a scheduled statement. But for a Comment, its Text is a remark.
type Stmt struct {
	Kind            Kind
	Text            string
	Targets, Values []*Tree
	Stride          int
	Body, Else      []Stmt
}

// Form is the kind of a Tree.
type Form uint8

// The forms.
const (
	Number       Form = iota // the constant Value
	Arithmetic               // Op on the operands
	Local                    // Name. Each local is one Tree, which all its uses share.
	Global                   // Name, of the generated package or of Go itself
	Imported                 // Name, of the runtime
	ImportedCopy             // the runtime's compiled copy of the generic function Name
	Field                    // Operands[0].Name
	Index                    // Operands[0][Operands[1]]
	Slice                    // Operands[0][Operands[1]:Operands[2]], of which the last may be absent
	Address                  // &Operands[0]
	Conversion               // Type(Operands[0])
	Literal                  // Type{Operands}, under Keys if it is a struct
	Pure                     // Operands[0](Operands[1:]), without effects
	Call                     // the same, with effects
	SinCos                   // both of Operands[0]
)

// Tree is a scheduled expression: nothing in it is shared but its locals, and it holds no Select.
type Tree struct {
	Form     Form
	Op       expr.Op
	Type     Type
	Name     string
	Value    float64
	Operands []*Tree
	Keys     []string
	Callee   *Func // if this names a function of the unit

}

// Walk visits every statement, outer ones first.
func Walk(body []Stmt, visit func(*Stmt)) {
	for i := range body {
		visit(&body[i])
		Walk(body[i].Body, visit)
		Walk(body[i].Else, visit)
	}
}

// Visit visits t and all that is in it. It skips a nil tree.
func (t *Tree) Visit(visit func(*Tree)) {
	if t != nil {
		visit(t)
		for _, operand := range t.Operands {
			operand.Visit(visit)
		}
	}
}

// VisitTrees visits all that is in the statements.
func VisitTrees(body []Stmt, visit func(*Tree)) {
	Walk(body, func(s *Stmt) {
		for _, list := range [][]*Tree{s.Targets, s.Values} {
			for _, t := range list {
				t.Visit(visit)
			}
		}
	})
}

// Operations counts the arithmetic in statements.
func Operations(body ...Stmt) (count int) {
	VisitTrees(body, func(t *Tree) {
		if t.Form == Arithmetic || t.Form == SinCos {
			count++
		}
	})
	return count
}

// Same reports whether two trees read alike.
func Same(a, b *Tree) bool {
	if a == b || a.Form == Local || a.Form != b.Form || a.Form == Literal || len(a.Operands) != len(b.Operands) {
		return a == b
	}
	for i := range a.Operands {
		if !Same(a.Operands[i], b.Operands[i]) {
			return false
		}
	}
	return a.Op == b.Op && a.Name == b.Name && a.Value == b.Value && a.Type == b.Type
}

// maxWidth is the length of text beyond which part of an expression moves into a local, so that lines fit a screen.
const maxWidth = 84

// width estimates the length of a tree's text.
func width(t *Tree) int {
	const temporary, operator, call = 3, 3, 10
	own := len(t.Name) + 1
	switch {
	case t.Form == Number:
		own = len(strconv.FormatFloat(t.Value, 'g', -1, 64))
	case t.Form == Local && t.Name == "":
		own = temporary
	case t.Form == Arithmetic && (t.Op <= expr.Div || t.Type == Bool):
		own = operator
	case t.Form == Arithmetic, t.Form == Imported, t.Form == ImportedCopy:
		own += call
	}
	for _, operand := range t.Operands {
		own += width(operand)
	}
	return own
}
