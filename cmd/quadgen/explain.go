package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/quadgen/quadgen/cmd/internal/cli"
	"github.com/quadgen/quadgen/gen"
)

const explainHelp = `usage: quadgen explain SPEC

Says what the generator finds in a spec and what it chooses: the class of problem, its stages, the method, the work of an
iteration and the memory. It writes no file. Warnings of what will hurt go to standard error.

Examples:
  quadgen explain cartpole.quad`

func runExplain(args []string, streams cli.Streams) int {
	return cli.New("quadgen explain", explainHelp, streams).Run(args, func(files []string) error {
		spec, _, err := loadWithParams(files, nil)
		if err != nil {
			return err
		}
		explanation, err := spec.Explain()
		if err != nil {
			return cli.Plain(err)
		}
		if _, err := io.WriteString(streams.Out, factsText(explanation.Facts)); err != nil {
			return err
		}
		for _, warning := range explanation.Warnings {
			fmt.Fprintln(streams.Err, warning)
		}
		return nil
	})
}

// factsText sets each fact beside its topic, in lines that fit a terminal.
func factsText(facts []gen.Fact) string {
	const indent, width = 10, 100
	var text strings.Builder
	for _, fact := range facts {
		line := fmt.Sprintf("%-*s", indent, fact.Topic)
		for _, word := range strings.Fields(fact.Text) {
			if len(line)+1+len(word) > width {
				text.WriteString(line + "\n")
				line = strings.Repeat(" ", indent)
			}
			line += " " + word
		}
		text.WriteString(line + "\n")
	}
	return text.String()
}
