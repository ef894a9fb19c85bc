package program_test

import (
	_ "embed"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/gen"
	"github.com/quadgen/quadgen/gen/internal/usermodule"
)

//go:embed testdata/agree_test.go.txt
var agreement string // one copy for each spec, with its package's name for NAME

func TestGeneratedSolversAgreeWithTheRuntime(t *testing.T) {
	module := usermodule.New(t)
	for _, name := range []string{"delayed", "varying", "kinked"} {
		path := filepath.Join("testdata", name+".quad")
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		spec, err := gen.Parse(path, text)
		if err != nil {
			t.Fatal(err)
		}
		files, err := spec.Generate(gen.Options{Package: name})
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range files {
			if !strings.HasSuffix(file.Name, "_test.go") {
				module.Write(name+"/"+file.Name, file.Content)
			}
		}
		module.Write(name+"/agree_test.go", []byte(strings.Replace(agreement, "NAME", name, 1)))
	}
	if output, err := module.Go("test", "./..."); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}
