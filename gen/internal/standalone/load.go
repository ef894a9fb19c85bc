package standalone

import (
	"bytes"
	"cmp"
	"fmt"
	"go/ast"
	"go/build/constraint"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path"
	"slices"
	"strings"
)

const (
	runtimePath = "github.com/quadgen/quadgen/runtime"
	ownPath     = "generated" // stands for the import path of the package that is bundled
)

// A program is a generated package and the packages of the runtime that it imports, directly or not.
type program struct {
	source    fs.FS // the runtime's folder
	positions *token.FileSet
	info      types.Info
	imported  map[string]*types.Package
	packages  []*sourcePackage        // each after those that it imports
	names     map[types.Object]string // of what is renamed
	err       error                   // the first in loading an import
}

type sourcePackage struct {
	types *types.Package
	files []*sourceFile
}

type sourceFile struct {
	name         string
	text         []byte
	syntax       *ast.File
	declarations []*declaration // all but the imports
}

type declaration struct {
	syntax ast.Decl
	file   *sourceFile
}

func newProgram(source fs.FS) *program {
	return &program{
		source:    source,
		positions: token.NewFileSet(),
		info:      types.Info{Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}},
		imported:  map[string]*types.Package{},
	}
}

// inRuntime reports whether an import path is that of the runtime, or of a package below it.
func inRuntime(importPath string) bool { return strings.HasPrefix(importPath+"/", runtimePath+"/") }

// Import loads a package of the runtime. One of the standard library is left empty, so that nothing is read from a Go
// installation.
func (p *program) Import(importPath string) (*types.Package, error) {
	if known, ok := p.imported[importPath]; ok {
		return known, nil
	}
	if !inRuntime(importPath) {
		empty := types.NewPackage(importPath, path.Base(strings.TrimSuffix(importPath, "/v2")))
		empty.MarkComplete()
		p.imported[importPath] = empty
		return empty, nil
	}
	files, err := readFolder(p.source, path.Join(".", strings.TrimPrefix(importPath, runtimePath)))
	var loaded *sourcePackage
	if err == nil {
		loaded, err = p.check(importPath, files)
	}
	if err != nil {
		p.err = cmp.Or(p.err, err)
		return nil, err
	}
	p.imported[importPath] = loaded.types
	return loaded.types, nil
}

// readFolder reads the Go files of a package, without its tests.
func readFolder(source fs.FS, folder string) (files []File, err error) {
	// The go command embeds files that start with . or _, but does not compile them.
	names, err := fs.Glob(source, path.Join(folder, "[^._]*.go"))
	if err != nil {
		return nil, err
	}
	for _, name := range slices.DeleteFunc(names, isTest) {
		text, err := fs.ReadFile(source, name)
		if err != nil {
			return nil, err
		}
		text = bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))
		if slices.ContainsFunc(strings.Split(string(text), "\n"), constraint.IsGoBuild) {
			return nil, fmt.Errorf("%s has a build constraint, which a merged file cannot keep", name)
		}
		files = append(files, File{name, text})
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("the runtime's source lacks the folder %s", folder)
	}
	return files, nil
}

// check parses a package and resolves its names.
func (p *program) check(importPath string, files []File) (*sourcePackage, error) {
	var checked sourcePackage
	var trees []*ast.File
	for _, f := range files {
		syntax, err := parser.ParseFile(p.positions, f.Name, f.Content, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		file := &sourceFile{name: f.Name, text: f.Content, syntax: syntax}
		for _, decl := range syntax.Decls {
			if function, ok := decl.(*ast.FuncDecl); ok && function.Recv == nil && function.Name.Name == "init" {
				return nil, fmt.Errorf("%s has an init function, which nothing names and so nothing would copy", f.Name)
			}
			if !isImport(decl) {
				file.declarations = append(file.declarations, &declaration{decl, file})
			}
		}
		checked.files, trees = append(checked.files, file), append(trees, syntax)
	}
	// The checker complains of each use of the standard library, and goes on. Real errors are the compiler's to find.
	config := types.Config{Importer: p, Error: func(error) {}}
	checked.types, _ = config.Check(importPath, p.positions, trees, &p.info)
	for _, tree := range trees {
		p.resolveSkipped(checked.types, tree)
	}
	p.packages = append(p.packages, &checked)
	return &checked, nil
}

// resolveSkipped looks up the names that the checker has passed over, in expressions whose type is the standard library's.
func (p *program) resolveSkipped(in *types.Package, file *ast.File) {
	selected := map[*ast.Ident]ast.Expr{} // from what
	for node := range ast.Preorder(file) {
		if selector, ok := node.(*ast.SelectorExpr); ok {
			selected[selector.Sel] = selector.X
		}
		id, ok := node.(*ast.Ident)
		if _, defines := p.info.Defs[id]; !ok || defines || p.info.Uses[id] != nil {
			continue
		}
		var object types.Object
		if qualifier, _ := selected[id].(*ast.Ident); selected[id] == nil {
			_, object = in.Scope().Innermost(id.Pos()).LookupParent(id.Name, id.Pos())
		} else if name, ok := p.info.Uses[qualifier].(*types.PkgName); ok {
			object = name.Imported().Scope().Lookup(id.Name)
		}
		if object != nil {
			p.info.Uses[id] = object
		}
	}
}

func isImport(decl ast.Decl) bool {
	group, ok := decl.(*ast.GenDecl)
	return ok && group.Tok == token.IMPORT
}

// objectOf is what a name stands for. For a field of an instance of a generic type, it is the field as declared.
func (p *program) objectOf(id *ast.Ident) types.Object {
	object := p.info.ObjectOf(id)
	if field, ok := object.(*types.Var); ok {
		return field.Origin()
	}
	return object
}

// identifiers lists the names in a piece of code.
func identifiers(code ast.Node) (names []*ast.Ident) {
	for node := range ast.Preorder(code) {
		if id, ok := node.(*ast.Ident); ok {
			names = append(names, id)
		}
	}
	return names
}
