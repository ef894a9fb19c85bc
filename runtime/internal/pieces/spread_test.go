package pieces

import (
	"reflect"
	"testing"
)

func TestSpreadGivesEachEntryItsOwnSlots(t *testing.T) {
	kinds := []Tip{{{Scale: 1}, {Scale: 2}}, {{Center: 3}}}
	want := []Tip{{{4, 0, 1}, {5, 0, 2}}, {{6, 3, 0}}, {{7, 0, 1}, {8, 0, 2}}}
	if got := Spread(kinds, []int32{0, 4, 5, 1, 6, 0, 7, 8}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
