package bitset

import (
	"slices"
	"testing"
)

func TestMembersAcrossWords(t *testing.T) {
	s, other := New[uint32](129), New[uint32](129)
	s.AddAll([]uint32{128, 0, 63, 64, 5})
	s.RemoveAll([]uint32{5, 6})
	s.Flip(0)
	s.Flip(1)
	other.AddAll([]uint32{1, 63, 100})
	if first := s.FirstOutside(other); first != 64 {
		t.Errorf("the first outside is %d", first)
	}
	if s.Unite(other); other.FirstOutside(s) != -1 || s.Count() != 5 || !s.Has(100) || s.Has(0) {
		t.Errorf("the union is %x", s)
	}
	if members := s.Drain(nil); !slices.Equal(members, []uint32{1, 63, 64, 100, 128}) || s.Count() != 0 {
		t.Errorf("drained %v, and left %x", members, s)
	}
}

func TestDistinctKeepsTheOrder(t *testing.T) {
	scratch, list := New[int](100), []int{70, 3, 70, 3, 99, 0, 99}
	if list = list[:scratch.Distinct(list)]; !slices.Equal(list, []int{70, 3, 99, 0}) || scratch.Count() != 0 {
		t.Errorf("got %v, and left %x", list, scratch)
	}
}
