package method_test

import (
	"bytes"
	_ "embed"
	"encoding/gob"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/gen"
	"github.com/quadgen/quadgen/gen/internal/usermodule"
)

var (
	//go:embed testdata/driver.go.txt
	driverSource string
	//go:embed exchange_test.go
	exchangeSource string
)

// structure is one kind of problem.
type structure struct {
	name, text string
	single     bool    // in float32
	decades    float64 // units, and the scales of cost and row, vary by up to this many powers of ten
	quick      float64 // the least share of the solved calls that must do without the runtime
}

func (s structure) float() string {
	return map[bool]string{false: "float64", true: "float32"}[s.single]
}

func (s structure) source() []byte { return []byte(s.text + "\noption precision = " + s.float()) }

// build compiles a program that drives the solver of any of the structures.
func build(t *testing.T, structures []structure) (program string, specs []*gen.Spec) {
	module := usermodule.New(t)
	var imports, drivers string
	for _, s := range structures {
		float := s.float()
		spec, err := gen.Parse(s.name+".quad", s.source())
		if err != nil {
			t.Fatal(err)
		}
		files, err := spec.Generate(gen.Options{Package: s.name})
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range files {
			module.Write(s.name+"/"+file.Name, file.Content)
		}
		fill := strings.NewReplacer("NAME", s.name, "method_test", s.name, "FLOAT", float, "BITS", strings.TrimPrefix(float, "float"))
		module.Write(s.name+"/driver.go", []byte(fill.Replace(driverSource)))
		module.Write(s.name+"/exchange.go", []byte(fill.Replace(exchangeSource)))
		imports += fmt.Sprintf("%q\n", usermodule.Path+"/"+s.name)
		drivers += fmt.Sprintf("%q: %[1]s.Drive,\n", s.name)
		specs = append(specs, spec)
	}
	const main = "package main\nimport (\n\"os\"\n%s)\nvar drivers = map[string]func() error{\n%s}\n" +
		"func main() {\nif err := drivers[os.Args[1]](); err != nil {\npanic(err)\n}\n}\n"
	module.Write("main.go", fmt.Appendf(nil, main, imports, drivers))
	return module.Build(), specs
}

func drive(t *testing.T, program, name string, requests []request) (outcomes []outcome) {
	var input, output, messages bytes.Buffer
	if err := gob.NewEncoder(&input).Encode(requests); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(program, name)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = &input, &output, &messages
	if err := cmd.Run(); err != nil {
		t.Fatalf("%v\n%s", err, &messages)
	}
	if err := gob.NewDecoder(&output).Decode(&outcomes); err != nil {
		t.Fatal(err)
	}
	return outcomes
}
