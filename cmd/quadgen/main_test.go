package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quadgen/quadgen/cmd/internal/cli"
)

const circle = `param radius = 2
var x = 1, y = 1
minimize (x - 3)^2 + (y - 4)^2
subject to
  x^2 + y^2 <= radius^2
`

// tree is the content of some files, by their paths with slashes.
type tree map[string]string

// inFolderWith makes the working folder a new one that holds the files.
func inFolderWith(t *testing.T, files tree) {
	t.Helper()
	t.Chdir(t.TempDir())
	files.write(t)
}

func (files tree) write(t *testing.T) {
	t.Helper()
	for path, content := range files {
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// quadgen runs the command, checks its exit status and that its messages hold the given parts, and returns what it
// printed.
func quadgen(t *testing.T, args string, status int, messages ...string) (stdout, stderr string) {
	t.Helper()
	var out, err strings.Builder
	if got := run(strings.Fields(args), cli.Streams{Out: &out, Err: &err}); got != status {
		t.Fatalf("quadgen %s: got the exit status %d, want %d\n%s%s", args, got, status, &out, &err)
	}
	for _, message := range messages {
		if !strings.Contains(filepath.ToSlash(err.String()), message) {
			t.Errorf("quadgen %s: no %q in:\n%s", args, message, &err)
		}
	}
	if len(messages) == 0 && err.Len() > 0 {
		t.Errorf("quadgen %s: unexpected message:\n%s", args, &err)
	}
	return out.String(), err.String()
}

func TestHelpShowsExamples(t *testing.T) {
	for _, args := range []string{"help", "-h", "--help", "help solve", "help simulate", "version -h", "solve -h", "generate x.quad --help"} {
		if out, _ := quadgen(t, args, cli.Done); !strings.Contains(out, "Examples:\n  quadgen ") {
			t.Errorf("quadgen %s printed:\n%s", args, out)
		}
	}
	if !strings.Contains(strings.ReplaceAll(overview, "\n  ", "\n"), circle) {
		t.Error("the spec in the help is not the one that the tests run")
	}
}

func TestWrongUsage(t *testing.T) {
	for args, message := range map[string]string{
		"":                              "Commands:",
		"slove a.quad":                  `no command "slove"`,
		"solve":                         "name a spec",
		"solve a.quad b.quad":           "name one spec",
		"solve a.quad -set x":           "NAME=VALUE",
		"solve a.quad -set":             "needs an argument",
		"solve -fast a.quad":            "-fast",
		"generate -o out":               "name a spec",
		"generate -package a-b a.quad":  "not a name",
		"generate -package func a.quad": "not a name",
	} {
		if out, _ := quadgen(t, args, cli.BadUsage, message, "usage: quadgen"); out != "" {
			t.Errorf("quadgen %s printed %q", args, out)
		}
	}
}

func TestVersion(t *testing.T) {
	if out, _ := quadgen(t, "version", cli.Done); !strings.HasPrefix(out, "quadgen ") || !strings.Contains(out, "interface 2") {
		t.Errorf("got %q", out)
	}
}
