package stages

import "slices"

// front is the shape of a step, as runtime.StageFront has it.
type front struct {
	carried, onward int // the unknowns that it takes over, and those that it leaves to the next step
	unknowns        int
	states, inputs  []int
	passed          []int
	entries         []pair
	constants       map[pair]float64 // the slopes that are not among the entries
	names           []string         // for each cell that it eliminates, an unknown that it stands for
}

// cells is the length of its vector. The carried ones of the next step follow.
func (f *front) cells() int { return f.unknowns + len(f.states) }

// addCell gives a cell to an unknown that is not carried.
func (f *front) addCell() int {
	f.unknowns++
	return f.unknowns - 1
}

// list sets the entries, but for those that every block has.
func (f *front) list(entries map[pair]bool) {
	f.entries = slices.DeleteFunc(sortedPairs(entries), func(p pair) bool { return p.row == p.column || p.row < f.carried })
}

// layout is the shape of all steps, as runtime.StageLayout has it.
type layout struct {
	stages      int
	stage, head front
	place       []int
}

func newLayout(t *structure) *layout {
	l := &layout{stages: t.stages, place: slices.Repeat([]int{-1}, len(t.Slots))}
	carried, own := t.carried()
	l.shapeStage(t, carried, own)
	l.shapeHead(t, carried)
	return l
}

func (l *layout) shapeStage(t *structure, carried []node, own []*lane) {
	f := &l.stage
	f.carried, f.onward, f.unknowns = len(carried), len(carried), len(carried)
	cells, rows := map[node]int{}, map[*lane]int{}
	for _, lane := range own {
		cell := slices.Index(carried, node{lane, 1})
		if cell < 0 {
			cell = f.addCell()
		}
		if cells[node{lane: lane}] = cell; lane.row == nil {
			f.inputs = append(f.inputs, cell)
		} else {
			rows[lane], f.states = len(f.states), append(f.states, cell)
		}
	}
	for c, n := range carried {
		cells[n] = f.cells() + c
		if !n.lane.shared {
			n.lag--
		}
		f.passed = append(f.passed, slices.Index(carried, n))
	}
	f.names = make([]string, f.unknowns)
	for _, lane := range own {
		cell := cells[node{lane: lane}]
		f.names[cell] = t.Slots[lane.slots[len(lane.slots)-1]].Name
		l.placeLane(t, lane, cell, f.unknowns+rows[lane])
	}
	entries := map[pair]bool{}
	for key := range t.joined {
		entries[pairOf(cells[key[0]], cells[key[1]])] = true
	}
	f.constants = map[pair]float64{}
	for key := range t.slopes {
		at := pairOf(f.unknowns+rows[key[0].lane], cells[key[1]])
		if value := t.constant(key); value != nil {
			f.constants[at] = value.Value
		} else {
			entries[at] = true
		}
	}
	f.list(entries)
}

// placeLane gives a lane's slots their cell in each stage, and those of its row theirs if it has one.
func (l *layout) placeLane(t *structure, lane *lane, cell, rowCell int) {
	for step := range l.stages {
		if j, ok := lane.at(step); ok && t.takesPart(j) {
			l.place[j] = step*l.stage.cells() + cell
		}
		if lane.row != nil {
			slot, _ := lane.row.at(step)
			l.place[slot] = step*l.stage.cells() + rowCell
		}
	}
}

// shapeHead gives the head all unknowns that no stage has.
func (l *layout) shapeHead(t *structure, carried []node) {
	f, start := &l.head, l.stages*l.stage.cells()
	f.carried, f.unknowns, f.names = len(carried), len(carried), make([]string, len(carried))
	cells := map[int]int{}
	for c, n := range carried {
		if j, ok := n.lane.at(l.stages - 1 + n.lag); ok {
			cells[j] = c
		}
	}
	var shared []int // these go last, as their curvature comes from all the rest
	for j := range t.N {
		if !t.takesPart(j) || t.step(j) < l.stages {
			continue
		}
		if _, ok := cells[j]; !ok {
			cells[j], f.names = f.addCell(), append(f.names, "")
		}
		if l.place[j], f.names[cells[j]] = start+cells[j], t.Slots[j].Name; t.laneOf[j].shared {
			shared = append(shared, cells[j])
		} else {
			f.inputs = append(f.inputs, cells[j])
		}
	}
	f.inputs = append(f.inputs, shared...)
	entries := map[pair]bool{}
	for key := range t.last {
		entries[pairOf(cells[key[0]], cells[key[1]])] = true
	}
	f.list(entries)
}
