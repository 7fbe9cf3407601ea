// Package bitset holds sets of small numbers as bare words, which inner loops
// may carve from one array and read directly.
package bitset

import "math/bits"

// Index is the type of a set's members.
type Index interface{ int | uint32 }

// Set has a bit for each number below its size. Sets that meet in a method have one size.
type Set[I Index] []uint64

// Words returns the length of a set of that size.
func Words(size int) int { return (size + 63) / 64 }

// New returns an empty set.
func New[I Index](size int) Set[I] { return make(Set[I], Words(size)) }

// Bit is 1 for a member and else 0, for loops that must not branch.
func (s Set[I]) Bit(i I) uint64 { return s[i>>6] >> (i & 63) & 1 }

// Has reports whether i is a member.
func (s Set[I]) Has(i I) bool { return s[i>>6]>>(i&63)&1 != 0 }

// Add makes i a member.
func (s Set[I]) Add(i I) { s[i>>6] |= 1 << (i & 63) }

// Remove takes i out.
func (s Set[I]) Remove(i I) { s[i>>6] &^= 1 << (i & 63) }

// Flip takes i out if it is a member, and else adds it.
func (s Set[I]) Flip(i I) { s[i>>6] ^= 1 << (i & 63) }

// AddAll adds each of a list.
func (s Set[I]) AddAll(list []I) {
	for _, i := range list {
		s.Add(i)
	}
}

// RemoveAll takes each of a list out.
func (s Set[I]) RemoveAll(list []I) {
	for _, i := range list {
		s.Remove(i)
	}
}

// Unite adds the members of other.
func (s Set[I]) Unite(other Set[I]) {
	for at, word := range other {
		s[at] |= word
	}
}

// Count returns the number of members.
func (s Set[I]) Count() (count int) {
	for _, word := range s {
		count += bits.OnesCount64(word)
	}
	return count
}

// FirstOutside returns the lowest member that other lacks, or -1.
func (s Set[I]) FirstOutside(other Set[I]) int {
	for at, word := range s {
		if outside := word &^ other[at]; outside != 0 {
			return at<<6 + bits.TrailingZeros64(outside)
		}
	}
	return -1
}

// Drain moves the members to the end of list, in rising order.
func (s Set[I]) Drain(list []I) []I {
	for at, word := range s {
		for ; word != 0; word &= word - 1 {
			list = append(list, I(at<<6+bits.TrailingZeros64(word)))
		}
		s[at] = 0
	}
	return list
}

// Distinct moves the first of each number in a list to its front, and counts
// them. The set is scratch space, empty before and after.
func (s Set[I]) Distinct(list []I) int {
	count := uint64(0)
	for _, i := range list {
		list[count] = i
		count += s.Bit(i) ^ 1
		s.Add(i)
	}
	for _, i := range list[:count] {
		s[i>>6] = 0
	}
	return int(count)
}
