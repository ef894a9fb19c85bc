package boundary_test

import (
	"os"
	"testing"

	"github.com/quadgen/quadgen/gen"
	"github.com/quadgen/quadgen/gen/internal/usermodule"
)

func TestGeneratedBoundary(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	module := usermodule.New(t)
	text, err := os.ReadFile("testdata/train.quad")
	must(err)
	spec, err := gen.Parse("train.quad", text)
	must(err)
	files, err := spec.Generate(gen.Options{Package: "train"})
	must(err)
	for _, f := range files {
		module.Write(f.Name, f.Content)
	}
	test, err := os.ReadFile("testdata/train_test.go")
	must(err)
	module.Write("solver_test.go", test)
	if out, err := module.Go("test", "-vet=off", "."); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}
