// Package standalone frees a generated package from the module: it copies what the package uses of the runtime's
// packages into files of its own, under names that clash with nothing.
package standalone

import (
	"io/fs"
	"strings"

	"github.com/quadgen/quadgen/runtime"
)

// The files that Bundle adds.
const (
	runtimeFile     = "solver_runtime.go"
	runtimeTestFile = "solver_runtime_test.go"
)

// File is a Go file.
type File struct {
	Name    string
	Content []byte
}

// Bundle returns the files of a package, changed to import the standard library alone, and after them two more: the part
// of the runtime that the package uses, and the part that only its tests use. Each of those starts with the header.
func Bundle(files []File, header string) ([]File, error) {
	return bundle(runtime.Source, files, header)
}

func bundle(source fs.FS, files []File, header string) ([]File, error) {
	p := newProgram(source)
	own, err := p.check(ownPath, files)
	if err != nil {
		return nil, err
	}
	if p.err != nil {
		return nil, p.err
	}
	if err := p.chooseNames(); err != nil {
		return nil, err
	}

	var bundled []File
	var code, tests []*declaration
	for _, file := range own.files {
		content, err := p.printFile(file)
		if err != nil {
			return nil, err
		}
		bundled = append(bundled, File{file.name, content})
		if isTest(file.name) {
			tests = append(tests, file.declarations...)
		} else {
			code = append(code, file.declarations...)
		}
	}
	copies := p.newCopies()
	for _, part := range []struct {
		name  string
		users []*declaration
	}{{runtimeFile, code}, {runtimeTestFile, tests}} {
		declarations := copies.takeFor(part.users)
		if isTest(part.name) {
			p.renameImports(declarations)
		}
		content, err := p.printCopy(header+"\n\npackage "+own.types.Name(), declarations)
		if err != nil {
			return nil, err
		}
		bundled = append(bundled, File{part.name, content})
	}
	return bundled, nil
}

func isTest(fileName string) bool { return strings.HasSuffix(fileName, "_test.go") }
