//go:build ignore

// Package testsource is the part of a generated solver_test.go that is the same for every spec. It compiles only beside a
// solver: package emit copies each file but this one from the end of its imports on. A package that imports the runtime
// gets reference.go.
//
// A user's files may share the package, so each name at the top level starts with solverTest, TestGenerated or
// BenchmarkGenerated, and an import with an everyday name is renamed.
//
// A test here must pass for any valid spec. So it fails a promise only by more than rounding can explain, which it
// measures by disturbing every operand at random; and what is not promised, such as finding the same one of several
// minima, fails only if it goes wrong in most trials.
package testsource
