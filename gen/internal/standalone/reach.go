package standalone

import (
	"go/ast"
	"go/types"
)

// copies hands out the runtime's declarations, each once.
type copies struct {
	program *program
	all     []*declaration
	needs   map[types.Object][]*declaration // of a name: its declaration, and the methods of a type
	taken   map[*declaration]bool
}

func (p *program) newCopies() *copies {
	c := &copies{program: p, needs: map[types.Object][]*declaration{}, taken: map[*declaration]bool{}}
	for _, source := range p.packages {
		if !inRuntime(source.types.Path()) {
			continue
		}
		for _, file := range source.files {
			for _, d := range file.declarations {
				c.all = append(c.all, d)
				for _, name := range declaredNames(d.syntax) {
					object := source.types.Scope().Lookup(name)
					c.needs[object] = append(c.needs[object], d)
				}
			}
		}
	}
	delete(c.needs, nil) // the blank name
	return c
}

// declaredNames lists the package-level names that a declaration makes, or for a method that of its type.
func declaredNames(decl ast.Decl) (names []string) {
	switch decl := decl.(type) {
	case *ast.FuncDecl:
		if decl.Recv != nil {
			return []string{identifiers(decl.Recv.List[0].Type)[0].Name}
		}
		return []string{decl.Name.Name}
	case *ast.GenDecl:
		for _, spec := range decl.Specs {
			switch spec := spec.(type) {
			case *ast.TypeSpec:
				names = append(names, spec.Name.Name)
			case *ast.ValueSpec:
				for _, id := range spec.Names {
					names = append(names, id.Name)
				}
			}
		}
	}
	return names
}

// takeFor returns, in the order of the source, all that the users need and that has not been taken before.
func (c *copies) takeFor(users []*declaration) (needed []*declaration) {
	fresh := map[*declaration]bool{}
	var visit func(user *declaration)
	visit = func(user *declaration) {
		for _, id := range identifiers(user.syntax) {
			for _, d := range c.needs[c.program.info.Uses[id]] {
				if !c.taken[d] {
					c.taken[d], fresh[d] = true, true
					visit(d)
				}
			}
		}
	}
	for _, user := range users {
		visit(user)
	}
	for _, d := range c.all {
		if fresh[d] {
			needed = append(needed, d)
		}
	}
	return needed
}
