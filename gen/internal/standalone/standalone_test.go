package standalone

import (
	"strings"
	"testing"
	"testing/fstest"
)

const inner = `// Package model is left out.
package model

import (
	"math"
	"math/rand/v2"
)

// Size is shadowed, and is also a field.
const Size = 2 // stays

// A Base is embedded.
type Base[F any] struct{ Size F }

// Size leads this comment, but is not declared here.
func (Base[F]) Abs(v float64) float64 { return math.Abs(v) }

// Unused is left out.
func Unused() {}

// Draw serves the test alone.
func Draw() int { return map[rand.Source]int{Size: rand.IntN(Size)}[nil] }
`

const face = `package runtime

import "` + runtimePath + `/internal/model"

// Base is an alias.
type Base[F any] = model.Base[F]

// Call embeds a type of another package.
type Call[F any] struct{ model.Base[F] }

// Size has a namesake.
func Size() int {
	if Size := model.Size; Size > 0 {
		return Size
	}
	return 0
}

func Draw() int { return model.Draw() }
`

const solver = `// Package fit fits.
package fit

import "` + runtimePath + `"

// Its comments stay.

func solve(c runtime.Call[int]) runtime.Base[int] {
	c.Size = runtime.Size()
	return c.Base
}
`

const solverTest = `package fit

import (
	"testing"

	"` + runtimePath + `"
)

func TestDraw(t *testing.T) { t.Log(runtime.Draw(), runtime.Size()) }
`

const bundled = `solver.go:
// Package fit fits.
package fit

// Its comments stay.

func solve(c rtCall[int]) rtBase[int] {
	c.Size = rtSize()
	return c.rtmodel_Base
}
solver_test.go:
package fit

import "testing"

func TestDraw(t *testing.T) { t.Log(rtDraw(), rtSize()) }
solver_runtime.go:
// Header.

package fit

import "math"

// From quadgen's runtime/internal/model/model.go.

// rtmodel_Size is shadowed, and is also a field.
const rtmodel_Size = 2 // stays

// A rtmodel_Base is embedded.
type rtmodel_Base[F any] struct{ Size F }

// Size leads this comment, but is not declared here.
func (rtmodel_Base[F]) Abs(v float64) float64 { return math.Abs(v) }

// From quadgen's runtime/face.go.

// rtBase is an alias.
type rtBase[F any] = rtmodel_Base[F]

// rtCall embeds a type of another package.
type rtCall[F any] struct{ rtmodel_Base[F] }

// rtSize has a namesake.
func rtSize() int {
	if Size := rtmodel_Size; Size > 0 {
		return Size
	}
	return 0
}
solver_runtime_test.go:
// Header.

package fit

import rt_rand "math/rand/v2"

// From quadgen's runtime/internal/model/model.go.

// rtmodel_Draw serves the test alone.
func rtmodel_Draw() int { return map[rt_rand.Source]int{rtmodel_Size: rt_rand.IntN(rtmodel_Size)}[nil] }

// From quadgen's runtime/face.go.

func rtDraw() int { return rtmodel_Draw() }
`

var files = []File{{"solver.go", []byte(solver)}, {"solver_test.go", []byte(solverTest)}}

func TestBundleCopiesWhatIsUsedUnderItsOwnNames(t *testing.T) {
	for _, lineEnd := range []string{"\n", "\r\n"} {
		source := fstest.MapFS{
			"face.go":                 {Data: []byte(strings.ReplaceAll(face, "\n", lineEnd))},
			"internal/model/model.go": {Data: []byte(strings.ReplaceAll(inner, "\n", lineEnd))},
		}
		for _, name := range []string{"face_test.go", "._face.go", "_old.go", "internal/other/other.go"} {
			source[name] = &fstest.MapFile{Data: []byte("left out")}
		}
		result, err := bundle(source, files, "// Header.")
		got := ""
		for _, f := range result {
			got += f.Name + ":\n" + string(f.Content)
		}
		if err != nil || got != bundled {
			t.Errorf("with the line end %q: error %v, and\n%s", lineEnd, err, got)
		}
	}
}

func TestBundleRefusesWhatItCannotCopy(t *testing.T) {
	for source, want := range map[string]string{
		"//go:build arm\n\npackage runtime":                                 "build constraint",
		"package runtime\nfunc init() {}":                                   "init function",
		"package runtime\nimport _ \"" + runtimePath + "/missing\"":         "lacks the folder missing",
		"package runtime\nconst ol = 1\nfunc f(rtol int) int { return ol }": "a.go:3:8: rtol would collide",
	} {
		_, err := bundle(fstest.MapFS{"a.go": {Data: []byte(source)}}, files, "")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got the error %v, want %q", source, err, want)
		}
	}
}
