package regression

import (
	"bytes"
	_ "embed"
	"encoding/gob"
	"flag"
	"fmt"
	"hash/crc32"
	"os/exec"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/gen"
	"github.com/quadgen/quadgen/gen/internal/usermodule"
)

var (
	//go:embed testdata/driver/main.go.txt
	driverSource []byte
	//go:embed testdata/driver/solver.go.txt
	solverSource string // one copy for each problem, with its package's name for NAME
	//go:embed exchange_test.go
	exchangeSource string
)

// Compiling takes most of the time. So by default one in so many of the scripted problems is generated, chosen by its name.
const oneIn = 4

var all = flag.Bool("all", false, "generate code for every problem")

func TestGenerated(t *testing.T) {
	module := usermodule.New(t)
	module.Write("main.go", driverSource)
	module.Write("exchange.go", []byte(strings.Replace(exchangeSource, "package regression", "package main", 1)))

	// Generating in subtests lets -run choose the problems that are compiled.
	var generated []*problem
	for _, p := range loadProblems(t) {
		if !*all && !strings.HasPrefix(p.name, "planted/") && crc32.ChecksumIEEE([]byte(p.name))%oneIn != 0 {
			continue
		}
		t.Run(p.name+"/generate", func(t *testing.T) {
			name := p.packageName()
			files, err := p.spec.Generate(gen.Options{Package: name})
			if err != nil {
				t.Fatal(err)
			}
			for _, file := range files {
				module.Write(name+"/"+file.Name, file.Content)
			}
			module.Write(name+"_solver.go", []byte(strings.ReplaceAll(solverSource, "NAME", name)))
			generated = append(generated, p)
		})
	}

	driver := module.Build()
	for _, p := range generated {
		t.Run(p.name+"/solve", func(t *testing.T) {
			outcomes, err := p.runGenerated(driver)
			if err != nil {
				t.Fatal(err)
			}
			p.check(t, outcomes)
		})
	}
}

func (p *problem) packageName() string {
	return strings.NewReplacer("/", "", "-", "", "_", "").Replace(p.name)
}

func (p *problem) runGenerated(driver string) (outcomes []outcome, err error) {
	var requests []request
	for _, c := range p.calls {
		requests = append(requests, c.request)
	}
	var input, output, messages bytes.Buffer
	if err := gob.NewEncoder(&input).Encode(requests); err != nil {
		return nil, err
	}
	cmd := exec.Command(driver, p.packageName())
	cmd.Stdin, cmd.Stdout, cmd.Stderr = &input, &output, &messages
	if err := cmd.Run(); err != nil {
		return nil, fmt.Errorf("%w\n%s", err, &messages)
	}
	err = gob.NewDecoder(&output).Decode(&outcomes)
	return outcomes, err
}
