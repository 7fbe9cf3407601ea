package funnel

import "math/bits"

// bitmap is a set of states.
type bitmap []uint64

func newBitmap(states int) bitmap { return make(bitmap, (states+63)/64) }

func (b bitmap) bit(q uint32) uint64 { return b[q/64] >> (q % 64) & 1 }
func (b bitmap) has(q uint32) bool   { return b.bit(q) != 0 }
func (b bitmap) add(q uint32)        { b[q/64] |= 1 << (q % 64) }
func (b bitmap) remove(q uint32)     { b[q/64] &^= 1 << (q % 64) }
func (b bitmap) flip(q uint32)       { b[q/64] ^= 1 << (q % 64) }

func (b bitmap) addAll(states []uint32) {
	for _, q := range states {
		b.add(q)
	}
}

func (b bitmap) removeAll(states []uint32) {
	for _, q := range states {
		b.remove(q)
	}
}

// drain moves the members to the end of list, in rising order.
func (b bitmap) drain(list []uint32) []uint32 {
	for i, word := range b {
		for ; word != 0; word &= word - 1 {
			list = append(list, uint32(i*64+bits.TrailingZeros64(word)))
		}
		b[i] = 0
	}
	return list
}

// distinct moves the first of each kind of state to the front, and counts them.
// The bitmap is empty before and after.
func (b bitmap) distinct(states []uint32) int {
	count := uint64(0)
	for _, q := range states {
		states[count] = q
		count += b.bit(q) ^ 1
		b.add(q)
	}
	for _, q := range states[:count] {
		b[q/64] = 0
	}
	return int(count)
}
