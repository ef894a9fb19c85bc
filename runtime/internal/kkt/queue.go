package kkt

// queue hands out slots by rising degree, and among equals the one that was put last. Each degree has a ring, linked
// through next and previous, whose head has the index slots + degree. A slot that is not queued is a ring of its own.
type queue struct {
	next, previous []int32
	slots, lowest  int32
}

// newQueue makes an empty queue for degrees of up to twice the number of slots.
func newQueue(slots int32) *queue {
	q := &queue{next: make([]int32, 3*slots+1), previous: make([]int32, 3*slots+1), slots: slots}
	for i := range q.next {
		q.next[i], q.previous[i] = int32(i), int32(i)
	}
	return q
}

// put adds a slot, or moves it if it is there already.
func (q *queue) put(slot, degree int32) {
	q.remove(slot)
	head := q.slots + degree
	q.next[slot], q.previous[slot] = q.next[head], head
	q.previous[q.next[head]], q.next[head] = slot, slot
	q.lowest = min(q.lowest, degree)
}

// take removes a slot of the least degree. The queue must not be empty.
func (q *queue) take() int32 {
	for q.next[q.slots+q.lowest] == q.slots+q.lowest {
		q.lowest++
	}
	slot := q.next[q.slots+q.lowest]
	q.remove(slot)
	return slot
}

func (q *queue) remove(slot int32) {
	q.next[q.previous[slot]], q.previous[q.next[slot]] = q.next[slot], q.previous[slot]
	q.next[slot], q.previous[slot] = slot, slot
}
