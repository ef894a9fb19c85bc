package standalone

import (
	"bytes"
	"cmp"
	"fmt"
	"go/ast"
	"go/format"
	"go/token"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// An edit replaces a piece of a file.
type edit struct {
	from, to token.Pos
	text     string
}

// printFile prints a file of the generated package with the copy's names.
func (p *program) printFile(file *sourceFile) ([]byte, error) {
	var out bytes.Buffer
	body := file.syntax.Name.End()
	out.Write(file.between(file.syntax.FileStart, body))
	p.writeImports(&out, file.declarations)
	for _, decl := range file.syntax.Decls {
		if isImport(decl) {
			body = decl.End()
		}
	}
	var edits []edit
	for _, d := range file.declarations {
		edits = append(edits, p.edits(d.syntax)...)
	}
	file.write(&out, body, file.syntax.FileEnd, edits)
	return format.Source(out.Bytes())
}

// printCopy prints declarations of the runtime as one file, which starts with the opening.
func (p *program) printCopy(opening string, declarations []*declaration) ([]byte, error) {
	out := bytes.NewBufferString(opening)
	p.writeImports(out, declarations)
	for i, d := range declarations {
		if i == 0 || d.file != declarations[i-1].file {
			fmt.Fprintf(out, "\n// From quadgen's runtime/%s.\n", d.file.name)
		}
		from := d.syntax.Pos()
		if doc := docOf(d.syntax); doc != nil {
			from = doc.Pos()
		}
		out.WriteString("\n")
		d.file.write(out, from, d.file.endOfLine(d.syntax.End()), p.edits(d.syntax))
		out.WriteString("\n")
	}
	return format.Source(out.Bytes())
}

// writeImports writes those imports of the standard library that the declarations use.
func (p *program) writeImports(out *bytes.Buffer, declarations []*declaration) {
	used := map[string]bool{}
	for _, d := range declarations {
		for _, id := range identifiers(d.syntax) {
			if name, ok := p.info.Uses[id].(*types.PkgName); ok && !inRuntime(name.Imported().Path()) {
				line := fmt.Sprintf("%q", name.Imported().Path())
				if local := cmp.Or(p.names[name], name.Name()); local != name.Imported().Name() {
					line = local + " " + line
				}
				used[line] = true
			}
		}
	}
	out.WriteString("\n")
	switch lines := slices.Sorted(maps.Keys(used)); {
	case len(lines) == 1:
		fmt.Fprintf(out, "\nimport %s\n", lines[0])
	case len(lines) > 1:
		fmt.Fprintf(out, "\nimport (\n%s\n)\n", strings.Join(lines, "\n"))
	}
}

// edits lists, in order, the changes that give a declaration the copy's names.
func (p *program) edits(decl ast.Decl) (edits []edit) {
	for node := range ast.Preorder(decl) {
		switch node := node.(type) {
		case *ast.SelectorExpr:
			if qualifier, ok := node.X.(*ast.Ident); ok {
				if name, ok := p.info.Uses[qualifier].(*types.PkgName); ok && inRuntime(name.Imported().Path()) {
					edits = append(edits, edit{node.Pos(), node.Sel.Pos(), ""})
				}
			}
		case *ast.Ident:
			if name, ok := p.names[p.objectOf(node)]; ok {
				edits = append(edits, edit{node.Pos(), node.End(), name})
			}
		default:
			edits = append(edits, p.docSubject(node)...)
		}
	}
	slices.SortFunc(edits, func(a, b edit) int { return cmp.Compare(a.from, b.from) })
	return edits
}

// leadingWord matches the first word of a comment, after any article.
var leadingWord = regexp.MustCompile(`^// (?:An? |The )?([\pL\pN_]+)`)

// docSubject renames the leading word of a doc comment, if it is a renamed name that is declared there.
func (p *program) docSubject(node ast.Node) []edit {
	doc := docOf(node)
	if doc == nil {
		return nil
	}
	match := leadingWord.FindStringSubmatch(doc.List[0].Text)
	if match == nil {
		return nil
	}
	for _, id := range identifiers(node) {
		if name, ok := p.names[p.info.Defs[id]]; ok && id.Name == match[1] {
			end := doc.Pos() + token.Pos(len(match[0]))
			return []edit{{end - token.Pos(len(id.Name)), end, name}}
		}
	}
	return nil
}

func docOf(node ast.Node) *ast.CommentGroup {
	switch node := node.(type) {
	case *ast.FuncDecl:
		return node.Doc
	case *ast.GenDecl:
		return node.Doc
	case *ast.TypeSpec:
		return node.Doc
	case *ast.ValueSpec:
		return node.Doc
	}
	return nil
}

// write copies a piece of the file, with the edits.
func (f *sourceFile) write(out *bytes.Buffer, from, to token.Pos, edits []edit) {
	for _, e := range edits {
		out.Write(f.between(from, e.from))
		out.WriteString(e.text)
		from = e.to
	}
	out.Write(f.between(from, to))
}

func (f *sourceFile) between(from, to token.Pos) []byte {
	return f.text[from-f.syntax.FileStart : to-f.syntax.FileStart]
}

// endOfLine is where the line of a place ends, so that a comment at its end is kept.
func (f *sourceFile) endOfLine(at token.Pos) token.Pos {
	rest, _, _ := bytes.Cut(f.between(at, f.syntax.FileEnd), []byte("\n"))
	return at + token.Pos(len(rest))
}
