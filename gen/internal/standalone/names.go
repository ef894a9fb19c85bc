package standalone

import (
	"fmt"
	"go/types"
)

// prefix starts the name of everything that is copied, so that none of it is exported.
const prefix = "rt"

// copyName is what the copy calls a package-level name: runtime.Solved is rtSolved, and num.Abs is rtnum_Abs.
func copyName(object types.Object) string {
	if object.Pkg().Path() == runtimePath {
		return prefix + object.Name()
	}
	return prefix + object.Pkg().Name() + "_" + object.Name()
}

// renameImports gives the prefix to the packages that the declarations use, since a name such as token or heap may be
// declared in a user's own file, and then no file of the package can import it.
func (p *program) renameImports(declarations []*declaration) {
	for _, d := range declarations {
		for _, id := range identifiers(d.syntax) {
			if name, ok := p.info.Uses[id].(*types.PkgName); ok && !inRuntime(name.Imported().Path()) {
				p.names[name] = prefix + "_" + name.Name()
			}
		}
	}
}

// chooseNames renames the runtime's package-level objects, and the embedded fields that take their name from one.
func (p *program) chooseNames() error {
	p.names = map[types.Object]string{}
	taken := map[string]bool{}
	for _, source := range p.packages {
		if !inRuntime(source.types.Path()) {
			continue
		}
		for _, name := range source.types.Scope().Names() {
			object := source.types.Scope().Lookup(name)
			if taken[copyName(object)] {
				return fmt.Errorf("two names of the runtime would both be copied as %s", copyName(object))
			}
			p.names[object], taken[copyName(object)] = copyName(object), true
		}
	}
	for _, source := range p.packages {
		for _, file := range source.files {
			for _, id := range identifiers(file.syntax) {
				if taken[id.Name] {
					return fmt.Errorf("%s: %s would collide with a name copied from the runtime", p.positions.Position(id.Pos()), id.Name)
				}
				if field, ok := p.info.Defs[id].(*types.Var); ok && field.Embedded() && p.names[p.info.Uses[id]] != "" {
					p.names[field] = p.names[p.info.Uses[id]]
				}
			}
		}
	}
	return nil
}
