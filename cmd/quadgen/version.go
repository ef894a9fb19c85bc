package main

import (
	"fmt"
	goruntime "runtime"
	"runtime/debug"

	"github.com/quadgen/quadgen/cmd/internal/cli"
	"github.com/quadgen/quadgen/runtime"
)

const versionHelp = `usage: quadgen version

Prints the version of this build, and that of the runtime's interface which the code that it generates needs.

Examples:
  quadgen version`

// This fails to compile once the runtime no longer serves an interface that is printed below.
const _ = runtime.Version1 && runtime.Version2

func runVersion(args []string, streams cli.Streams) int {
	return cli.New("quadgen version", versionHelp, streams).Run(args, func(files []string) error {
		if len(files) > 0 {
			return cli.Usagef("there are no arguments to give")
		}
		_, err := fmt.Fprintf(streams.Out, "quadgen %s, built with %s for %s/%s\n"+
			"runtime interface 2; it also serves code generated for 1\n",
			buildVersion(), goruntime.Version(), goruntime.GOOS, goruntime.GOARCH)
		return err
	})
}

// buildVersion is the module's version, which Go works out from the commit when it builds in a clone.
func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
