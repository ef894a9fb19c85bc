package repeat

import (
	"cmp"
	"slices"
)

// block is some items that share their work.
type block struct {
	items []int
	work  int
}

const (
	// A node is common to all stages if more than a quarter of the items of some class, and at least so many, use it.
	// Each block works such a node out again, so that it joins none of them.
	leastCommonUsers = 4
	// maxCommonShare is how many times its own work an item may spend on common nodes. Past it, they do join items.
	maxCommonShare = 8
	// An item that shares less than 1/smallShare of a block's work stays apart. That costs little, and a first stage without
	// such an item keeps the shape of the others.
	smallShare = 16
)

// blocker sorts items into blocks.
type blocker struct {
	*finder
	walk   int32
	walks  []int32    // for each node, the latest that came by
	cone   []int32    // the nodes of that walk
	common []bool     // for each node
	owners [][2]int32 // for each node, the first two blocks that need it, from 1: a stage and its neighbour
	list   []block
}

// blocks takes the largest items first. Each joins the block that does more than half of its work already, if there is one.
// Neighbouring stages of a collocation share half at most, and so stay apart.
func (f *finder) blocks() []block {
	b := &blocker{finder: f, walks: make([]int32, len(f.nodes)), common: make([]bool, len(f.nodes)),
		owners: make([][2]int32, len(f.nodes))}
	order, classes := make([]int, len(f.items)), make([]uint64, len(f.items))
	for i := range order {
		order[i], classes[i] = i, f.class(i)
	}
	work := b.findCommon(slices.Clone(order), classes)
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(work[j], work[i]) })
	for _, i := range order {
		b.place(i, work[i])
	}
	for _, each := range b.list {
		slices.Sort(each.items)
	}
	slices.SortFunc(b.list, func(a, b block) int { return cmp.Compare(a.items[0], b.items[0]) })
	return b.list
}

// reach lists the nodes of an item, in b.cone.
func (b *blocker) reach(item int) []int32 {
	b.walk++
	b.cone = append(b.cone[:0], b.number[b.items[item].Value])
	for at := 0; at < len(b.cone); at++ {
		for _, operand := range b.nodes[b.cone[at]].operands {
			if operand >= 0 && b.walks[operand] != b.walk {
				b.walks[operand], b.cone = b.walk, append(b.cone, operand)
			}
		}
	}
	return b.cone
}

// findCommon marks the common nodes, and gives the work of each item.
func (b *blocker) findCommon(order []int, classes []uint64) []int {
	work, users, counted := make([]int, len(order)), make([]int, len(b.nodes)), make([]int, len(b.nodes))
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(classes[i], classes[j]) })
	for start, end := 0, 0; start < len(order); start = end {
		for end < len(order) && classes[order[end]] == classes[order[start]] {
			end++
		}
		for _, i := range order[start:end] {
			for _, n := range b.reach(i) {
				if work[i] += int(b.nodes[n].work); counted[n] != end {
					counted[n], users[n] = end, 0
				}
				users[n]++
				b.common[n] = b.common[n] || users[n] >= leastCommonUsers && 4*users[n] > end-start
			}
		}
	}
	return work
}

// place adds an item to a block.
func (b *blocker) place(item, work int) {
	cone, own := b.reach(item), 0
	for _, n := range cone {
		if !b.common[n] {
			own += int(b.nodes[n].work)
		}
	}
	all := work-own > maxCommonShare*own+2*callWork
	if all {
		own = work
	}
	home := b.mostShared(cone, all, own/2)
	if home == 0 {
		b.list = append(b.list, block{})
		home = int32(len(b.list))
	}
	joined := &b.list[home-1]
	joined.items = append(joined.items, item)
	for _, n := range cone {
		if owners := &b.owners[n]; owners[0] != home && owners[1] != home {
			joined.work += int(b.nodes[n].work)
			if free := slices.Index(owners[:], 0); free >= 0 {
				owners[free] = home
			}
		}
	}
}

// mostShared gives the block, from 1, that does the most of the cone's work, if that is more than least. Common nodes count
// only if all do.
func (b *blocker) mostShared(cone []int32, all bool, least int) (best int32) {
	shared := map[int32]int{}
	for _, n := range cone {
		if work := int(b.nodes[n].work); work > 0 && (all || !b.common[n]) {
			for _, owner := range b.owners[n] {
				if owner == 0 {
					break
				}
				if shared[owner] += work; shared[owner] > max(least, b.list[owner-1].work/smallShare) {
					best, least = owner, shared[owner]
				}
			}
		}
	}
	return best
}
