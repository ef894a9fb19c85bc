package main

import (
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/quadgen/quadgen/cmd/internal/cli"
	"github.com/quadgen/quadgen/runtime"
)

// progress writes rows and counts them. On a terminal it keeps a line that shows the time left.
type progress struct {
	cli.Streams
	command, things string // for messages
	live            bool   // Err is a terminal
	shared          bool   // and so is Out
	logs            bool   // progress is worth a line of its own where Err is no terminal, since Out stays silent
	total, done     int64
	failures        map[runtime.Status]int64
	began, shown    time.Time
	line            string // as on the terminal now
}

func newProgress(streams cli.Streams, command, things string, total int64) *progress {
	now := time.Now()
	return &progress{Streams: streams, live: isTerminal(streams.Err), shared: isTerminal(streams.Out),
		command: command, things: things, total: total, failures: map[runtime.Status]int64{}, began: now, shown: now}
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	if err != nil || info.Mode()&os.ModeCharDevice == 0 {
		return false
	}
	null, err := os.Stat(os.DevNull)
	return err != nil || !os.SameFile(info, null)
}

func (p *progress) count(status runtime.Status) {
	p.done++
	if !isSolution(status) {
		p.failures[status]++
	}
}

func (p *progress) failed() (count int64) {
	for _, n := range p.failures {
		count += n
	}
	return count
}

func (p *progress) write(rows []byte) error {
	if p.shared {
		p.show("")
	}
	_, err := p.Out.Write(rows)
	p.refresh()
	return err
}

// refresh shows how far the work has come: often on a terminal, and now and then in a log.
func (p *progress) refresh() {
	const onTerminal, inLog = 200 * time.Millisecond, 10 * time.Second
	switch now := time.Now(); {
	case p.live && now.Sub(p.shown) >= onTerminal:
		p.shown = now
		p.show(p.describe(now.Sub(p.began)))
	case p.logs && now.Sub(p.shown) >= inLog:
		p.shown = now
		fmt.Fprintf(p.Err, "%s: %s\n", p.command, p.describe(now.Sub(p.began)))
	}
}

func (p *progress) describe(elapsed time.Duration) string {
	share := float64(p.done) / float64(p.total)
	left := time.Duration(elapsed.Seconds()*(1-share)/share+1) * time.Second
	return fmt.Sprintf("%d of %d %s (%d%%), %d failed, %v left", p.done, p.total, p.things, int(100*share), p.failed(), left)
}

// show replaces the line. It uses no escape codes, which not every terminal knows.
func (p *progress) show(line string) {
	if line != p.line {
		fmt.Fprintf(p.Err, "\r%-*s\r", len(p.line), line)
		p.line = line
	}
}

// finish removes the line, and reports the solves that failed.
func (p *progress) finish() {
	p.show("")
	var counts []string
	for _, status := range slices.Sorted(maps.Keys(p.failures)) {
		counts = append(counts, fmt.Sprint(p.failures[status], " ", status))
	}
	if len(counts) > 0 {
		fmt.Fprintf(p.Err, "%s: %d of %d %s failed: %s\n", p.command, p.failed(), p.done, p.things, strings.Join(counts, ", "))
	}
}
