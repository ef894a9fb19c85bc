package runtime

import "embed"

// Source holds the Go files of this package and of those below it, for the generator to copy into a standalone solver.
// The linker leaves them out of any program that does not name it. Package embed brings in time and io/fs, which a
// program that imports os or fmt has already, and which a standalone solver does without.
//
//go:embed *.go */*.go internal/*/*.go solvertest/internal/*/*.go
var Source embed.FS
