package main

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/quadgen/quadgen/runtime"
	"github.com/quadgen/quadgen/runtime/reference"
)

// chunkSize is the most points in a chunk. It does not depend on the number of threads, so neither does the output.
const chunkSize = 32

// chunk is a run of points along the fastest axis, which one thread solves in order.
type chunk struct {
	first, count int64
	continues    bool      // it is not the first of its line
	stepped      int       // the slowest axis that has moved since the point before it
	start        []float64 // nil for the spec's start
	rows         []sweepRow
	text         []byte // the rows as CSV
	done         chan struct{}
}

// sweepRow is the outcome at one point.
type sweepRow struct {
	params []float64 // those that vary
	status runtime.Status
	cost   float64
	vars   []float64 // nil if the point failed
}

// solve hands all chunks to emit, in order. One goroutine goes ahead through the chunks' first points, and workers
// go on from each of these. Only a few chunks exist at a time.
func (g *grid) solve(ctx context.Context, threads int, emit func(*chunk) error) error {
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	work, ordered := make(chan *chunk, 4*threads), make(chan *chunk, 4*threads)
	running.Add(1 + threads)
	go func() {
		defer running.Done()
		g.lead(ctx, work, ordered)
	}()
	for range threads {
		go func() {
			defer running.Done()
			for c := range work {
				g.fill(ctx, c)
				close(c.done)
			}
		}()
	}

	branch := sweepBranch{heads: make([][]float64, len(g.axes))}
	for c := range ordered {
		<-c.done
		if last := branch.before(c); last != nil && ctx.Err() == nil && !g.follows(c, last) {
			c.start = last
			g.fill(ctx, c)
		}
		if ctx.Err() != nil {
			break
		}
		if err := emit(c); err != nil {
			return err
		}
		branch.add(c)
	}
	return ctx.Err()
}

// sweepBranch knows which solution each chunk must follow: the latest on its line, or else the first of the line next
// to it, so that the table is smooth across lines as well.
type sweepBranch struct {
	last    []float64
	heads   [][]float64 // the first solution after the latest step along each axis
	waiting int         // the axes from this one on have had no solution since that step
}

// before returns the solution to follow, or nil while there is none.
func (b *sweepBranch) before(c *chunk) []float64 {
	if !c.continues {
		b.last, b.waiting = b.heads[c.stepped], min(b.waiting, c.stepped)
		b.setHeads(c.stepped)
	}
	return b.last
}

func (b *sweepBranch) add(c *chunk) {
	for _, row := range c.rows {
		if row.vars != nil {
			b.last = row.vars
			b.setHeads(b.waiting)
			b.waiting = len(b.heads)
		}
	}
}

func (b *sweepBranch) setHeads(from int) {
	for axis := from; axis < len(b.heads); axis++ {
		b.heads[axis] = b.last
	}
}

// lead cuts the grid into chunks and guesses the start of each from their first points alone, then closes the queues.
func (g *grid) lead(ctx context.Context, queues ...chan *chunk) {
	for _, queue := range queues {
		defer close(queue)
	}
	fastest := len(g.axes) - 1
	for fastest > 0 && g.axes[fastest] == 1 {
		fastest--
	}
	line := g.axes[fastest]
	anchors := make([][]float64, fastest+1) // the solution after the latest step along each axis
	w := g.newWalker()
	for first := int64(0); first < g.size; {
		stepped := 0
		for first%g.stride(stepped) != 0 {
			stepped++
		}
		w.startAt(anchors[stepped])
		w.visit(first)
		for axis := stepped; axis <= fastest; axis++ {
			anchors[axis] = w.last
		}
		along := first % line
		c := &chunk{first: first, count: min(chunkSize, line-along), continues: along > 0, stepped: stepped, start: w.last}
		c.done = make(chan struct{})
		for _, queue := range queues {
			select {
			case queue <- c:
			case <-ctx.Done():
				return
			}
		}
		first += c.count
	}
}

// fill solves the points of a chunk.
func (g *grid) fill(ctx context.Context, c *chunk) {
	c.rows, c.text = c.rows[:0], c.text[:0]
	w := g.newWalker()
	w.startAt(c.start)
	for i := int64(0); i < c.count && ctx.Err() == nil; i++ {
		row := w.visit(c.first + i)
		c.rows, c.text = append(c.rows, row), row.appendCSV(c.text, len(w.start))
	}
}

// follows tells whether a chunk is on the branch of the solution before it. The long step between two chunks' first
// points can land on another.
func (g *grid) follows(c *chunk, last []float64) bool {
	// Two solves of one point agree far better than this, and two branches far worse.
	const relative, nearZero = 1e-4, 1e-3
	i := max(0, slices.IndexFunc(c.rows, func(r sweepRow) bool { return r.vars != nil }))
	w := g.newWalker()
	w.startAt(last)
	got, want := c.rows[i].vars, w.visit(c.first+int64(i)).vars
	if got == nil || want == nil {
		return want == nil
	}
	for k, start := range w.start {
		floor := 1.0 // the size below which the solver does not resolve this unknown
		if start != 0 {
			floor = min(math.Abs(start), 1)
		}
		if math.Abs(got[k]-want[k]) > relative*max(math.Abs(want[k]), nearZero*floor) {
			return false
		}
	}
	return true
}

// walker solves points one after another, each from the last solution.
type walker struct {
	*grid
	solver      *reference.Solver
	values      []float64 // of all params
	start, last []float64 // the spec's start at the latest point, and the last solution or nil
}

func (g *grid) newWalker() *walker {
	return &walker{grid: g, solver: g.spec.Solver(), values: slices.Clone(g.params)}
}

func (w *walker) startAt(solution []float64) {
	w.solver.Reset()
	if w.last = solution; solution != nil {
		w.solver.StartAt(solution)
	}
}

// visit solves one point. Where the last solution leads nowhere, it tries the spec's start.
func (w *walker) visit(point int64) sweepRow {
	row := sweepRow{params: w.at(point)}
	for i, v := range w.varied {
		w.values[v.offset] = row.params[i]
	}
	problem := w.spec.Problem(w.values)
	w.start = problem.Start
	if row.status = w.solver.Solve(problem); !isSolution(row.status) && w.last != nil {
		w.solver.Reset()
		row.status = w.solver.Solve(problem)
	}
	if !isSolution(row.status) {
		w.startAt(w.last)
		return row
	}
	row.cost, row.vars = w.solver.Cost(problem), slices.Clone(w.solver.Vars)
	w.last = row.vars
	return row
}

func isSolution(status runtime.Status) bool {
	return status == runtime.Solved || status == runtime.Feasible
}

// appendCSV leaves the cost and vars of a failed point empty, so that nobody takes them for an answer.
func (r sweepRow) appendCSV(text []byte, unknowns int) []byte {
	for _, value := range r.params {
		text = append(appendCell(text, value), ',')
	}
	text = append(append(text, r.status.String()...), ',')
	if r.vars == nil {
		return append(append(text, slices.Repeat([]byte{','}, unknowns)...), '\n')
	}
	text = appendCell(text, r.cost)
	for _, value := range r.vars {
		text = appendCell(append(text, ','), value)
	}
	return append(text, '\n')
}
