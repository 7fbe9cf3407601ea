package statespace

import (
	"context"
	"math/bits"
)

const (
	// firstTableBits keeps the table of a small net small.
	firstTableBits = 6
	// overlap is the number of table slots that are fetched together, so that
	// their cache misses overlap. Their lines fit in the first-level cache.
	overlap = 256
)

// store numbers distinct packed markings in the order of their arrival.
type store struct {
	// width is the number of words in a marking.
	width    int
	count    int
	markings array[uint64]
	// slots is an open-addressing table of 1<<tableBits entries. An entry is 0,
	// or a marking's number plus one in the low tableBits under bits of its hash.
	slots     array[uint32]
	tableBits uint
	// room is the count up to which insert needs no call of makeRoom.
	room int
	// warmed keeps the compiler from dropping loads that only fill the cache.
	warmed uint32
}

func hash(words []uint64) uint64 {
	h := uint64(0x2545F4914F6CDD1D)
	for _, word := range words {
		high, low := bits.Mul64(h^word, 0x9E3779B97F4A7C15)
		h = high ^ low
	}
	return h
}

func (s *store) at(i int) []uint64 { return s.span(i, i+1) }

func (s *store) span(from, to int) []uint64 { return s.markings.items[from*s.width : to*s.width] }

func (s *store) home(hash uint64) uint64 { return hash >> ((64 - s.tableBits) & 63) }

func (s *store) tag(hash uint64) uint32 { return uint32(hash << (s.tableBits & 63)) }

// find returns the number of a marking, or none and the slot that it would take.
func (s *store) find(words []uint64, hash uint64) (number uint32, slot uint64) {
	slots, markings := s.slots.items, s.markings.items
	mask, tag := uint64(len(slots)-1), s.tag(hash)
	for slot = s.home(hash); slots[slot] != 0; slot = (slot + 1) & mask {
		if entry := uint64(slots[slot] ^ tag); entry <= mask && equal(words, markings[(int(entry)-1)*len(words):]) {
			return uint32(entry - 1), slot
		}
	}
	return none, slot
}

// equal reports whether stored starts with words.
func equal(words, stored []uint64) bool {
	var difference uint64
	for i, word := range words {
		difference |= word ^ stored[i]
	}
	return difference == 0
}

// findAll writes the hash and the number, or none, of each marking in words.
// It goes over them in passes whose loads do not wait for each other.
func (s *store) findAll(words, hashes []uint64, numbers []uint32) {
	width, slots, markings := s.width, s.slots.items, s.markings.items
	mask := uint32(len(slots) - 1)
	for from := 0; from < len(numbers); from += overlap {
		to := min(from+overlap, len(numbers))
		for i := from; i < to; i++ {
			hashes[i] = hash(words[i*width : (i+1)*width])
		}
		for i := from; i < to; i++ {
			numbers[i] = slots[s.home(hashes[i])]
		}
		for i := from; i < to; i++ {
			likely := (numbers[i] ^ s.tag(hashes[i])) - 1
			if likely >= min(mask, uint32(s.count)) {
				likely = 0
			}
			numbers[i] = uint32(markings[int(likely)*width])
		}
		for i := from; i < to; i++ {
			numbers[i], _ = s.find(words[i*width:(i+1)*width], hashes[i])
		}
	}
}

// warm fetches the slots at which the search for each hash starts.
func (s *store) warm(hashes []uint64) {
	var sum uint32
	for _, h := range hashes {
		sum += s.slots.items[s.home(h)]
	}
	s.warmed = sum
}

// insert adds a marking in the slot that find gave. There must be room.
func (s *store) insert(words []uint64, hash, slot uint64) {
	for _, word := range words { //nolint:staticcheck // for a few words, a loop beats the call that copies
		s.markings.items = append(s.markings.items, word)
	}
	s.count++
	s.slots.items[slot] = s.tag(hash) | uint32(s.count)
}

// makeRoom makes room for one more marking. It voids the slots that find gave.
func (s *store) makeRoom(ctx context.Context, b *budget) error {
	if err := s.markings.reserve(b, (s.count+1)*s.width); err != nil {
		return err
	}
	if s.count >= load(len(s.slots.items)) {
		if err := s.index(ctx, b); err != nil {
			return err
		}
	}
	s.room = min(cap(s.markings.items)/s.width, load(len(s.slots.items)))
	return nil
}

// load is the most markings for a table; beyond it, searches grow long.
func load(slots int) int { return slots * 2 / 3 }

// index builds a new table with room for more. If it fails, the old one stays.
func (s *store) index(ctx context.Context, b *budget) error {
	next := store{width: s.width, count: s.count, markings: s.markings, tableBits: firstTableBits}
	for load(1<<next.tableBits) <= s.count {
		next.tableBits++
	}
	if err := next.slots.resize(b, 1<<next.tableBits); err != nil {
		return err
	}
	for from := 0; from < s.count; from += overlap {
		if err := interrupted(ctx); err != nil {
			next.slots.release(b)
			return err
		}
		next.enter(from, min(from+overlap, s.count))
	}
	s.slots.release(b)
	*s = next
	return nil
}

// enter puts up to overlap stored markings into the table.
func (s *store) enter(from, to int) {
	var buffer [overlap]uint64
	hashes := buffer[:to-from]
	for i := range hashes {
		hashes[i] = hash(s.at(from + i))
	}
	s.warm(hashes)
	slots := s.slots.items
	for i, h := range hashes {
		slot := s.home(h)
		for slots[slot] != 0 {
			slot = (slot + 1) & uint64(len(slots)-1)
		}
		slots[slot] = s.tag(h) | uint32(from+i+1)
	}
}

func (s *store) release(b *budget) {
	s.markings.release(b)
	s.slots.release(b)
	s.count, s.room = 0, 0
}
