package reset

import (
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"
)

// A joinRule says which inclusions a join looks for, and which set it marks.
type joinRule uint8

const (
	anyInclusion    joinRule = iota // mark an inner set that lies inside an outer one
	insideEarlier                   // the same, if the outer one has the lower number
	containsEarlier                 // mark an outer set that contains an inner one of lower number
)

const (
	// sampleSlabs sets how many sets are counted to choose a state to split on.
	sampleSlabs = 2
	sampleSize  = sampleSlabs * lanes
	// pairsPerWork is how many pairs of sets a scan compares in a unit of work.
	pairsPerWork = 48
)

// A join finds inclusions between two lists in bulk. Inner sets that have some
// state need only meet the outer sets that have it too, so it splits both on
// such states while that pays, and scans the small groups that remain.
type join struct {
	meter        *meter
	rule         joinRule
	inner, outer *list
	// partner holds, for a marked set, the number of the other set plus one.
	partner []uint32
	// idle holds a token for each goroutine that may yet start: its joiner, or nil.
	idle  chan *joiner
	group sync.WaitGroup
}

// findInclusions returns the partner of each set that the rule marks, plus one,
// and 0 for other sets. It fails when the work or the context ends.
func findInclusions(m *meter, rule joinRule, inner, outer *list) ([]uint32, bool) {
	j := &join{meter: m, rule: rule, inner: inner, outer: outer, idle: make(chan *joiner, m.jobs)}
	if rule == containsEarlier {
		j.partner = make([]uint32, outer.count)
	} else {
		j.partner = make([]uint32, inner.count)
	}
	for range m.jobs - 1 {
		j.idle <- nil
	}
	j.run(nil, upTo(inner.count), upTo(outer.count))
	j.group.Wait()
	return j.partner, m.running()
}

func (j *join) run(w *joiner, inner, outer []uint32) {
	if w == nil {
		w = &joiner{join: j, turner: newTurner(j.inner.words)}
	}
	w.split(inner, outer, 0)
	j.idle <- w
}

// mark records an inclusion if the rule counts it, and reports whether that
// settles the inner set.
func (j *join) mark(inner, outer uint32) bool {
	if j.rule == containsEarlier {
		// Only an inner set belongs to one goroutine alone.
		if atomic.LoadUint32(&j.partner[outer]) == 0 {
			atomic.StoreUint32(&j.partner[outer], inner+1)
		}
		return false
	}
	j.partner[inner] = outer + 1
	return true
}

// A joiner is one goroutine's share of a join, with its scratch memory.
type joiner struct {
	*join
	turner
	frames      []*joinFrame
	sample      slab
	innerCounts []uint16
	spill       []uint32
	block       []uint64
	probes      []probe
}

// A joinFrame is the scratch memory of one depth of splitting.
type joinFrame struct {
	outerCounts []uint16
	outer       []uint32
}

// split joins two groups of sets, given by rising numbers. It reorders inner.
func (w *joiner) split(inner, outer []uint32, depth int) {
	if len(inner) == 0 || len(outer) == 0 {
		return
	}
	if depth == len(w.frames) {
		w.frames = append(w.frames, &joinFrame{})
	}
	frame := w.frames[depth]
	frame.outerCounts = w.count(frame.outerCounts, w.outer, outer)
	for {
		state, ok := w.pivot(inner, len(outer), frame.outerCounts)
		if !ok {
			w.scan(inner, outer, frame.outerCounts)
			return
		}
		if !w.meter.spend(2*len(inner) + len(outer)) {
			return
		}
		var with []uint32
		with, inner = w.partition(inner, state)
		frame.outer = w.outer.having(resize(frame.outer, len(outer)), outer, state)
		if !w.handOver(with, frame.outer) {
			w.split(with, frame.outer, depth+1)
		}
	}
}

// handOver starts another goroutine on two groups, if one is free and they are large.
func (w *joiner) handOver(inner, outer []uint32) bool {
	if len(inner)*len(outer) < minParallelWork*pairsPerWork {
		return false
	}
	select {
	case other := <-w.idle:
		outer = slices.Clone(outer)
		w.group.Go(func() { w.run(other, inner, outer) })
		return true
	default:
		return false
	}
}

// count estimates for each state how many in sampleSize of some sets have it.
func (w *joiner) count(counts []uint16, sets *list, ids []uint32) []uint16 {
	counts, w.sample = resize(counts, lanes*w.words), resize(w.sample, lanes*w.words)
	clear(counts)
	slabs := sampleSlabs
	if len(ids) <= lanes {
		slabs = 1
	}
	var picked [lanes]uint32
	for s := range slabs {
		for lane := range picked {
			picked[lane] = ids[(lane*slabs+s)*len(ids)/(slabs*lanes)]
		}
		w.load(w.sample, 1, sets, picked[:])
		for q, row := range w.sample {
			counts[q] += uint16(bits.OnesCount64(row) * (sampleSlabs / slabs))
		}
	}
	w.meter.spend(slabs * 256 * w.words)
	return counts
}

// pivot returns a state that many inner sets have and few outer ones, and
// whether splitting on it is likely to save work.
func (w *joiner) pivot(inner []uint32, outer int, outerCounts []uint16) (int, bool) {
	overhead := 2*len(inner) + outer + 4*sampleSlabs*256*w.words
	if len(inner)*outer/pairsPerWork < 4*overhead {
		return 0, false
	}
	w.innerCounts = w.count(w.innerCounts, w.inner, inner)
	state, best := 0, 0
	for q, count := range w.innerCounts {
		lacking := sampleSize - int(outerCounts[q])
		if score := int(count) * lacking * lacking; score > best {
			state, best = q, score
		}
	}
	innerWith := len(inner) * int(w.innerCounts[state]) / sampleSize
	outerWith := outer * int(outerCounts[state]) / sampleSize
	saved := innerWith * (outer - outerWith) / pairsPerWork
	// Groups that hardly shrink would pile up, one at each depth.
	shrinks := 8*outerWith <= 7*outer
	return state, shrinks && saved > overhead+outerWith*loadWork(w.words)
}

// loadWork is the work of putting one set into a slab.
func loadWork(words int) int { return 2 + 3*words }

// partition moves the inner sets that have a state to the front, keeping order.
func (w *joiner) partition(ids []uint32, state int) (with, without []uint32) {
	w.spill = resize(w.spill, len(ids))
	column, stride, shift := w.inner.bits[state>>6:], w.words, state&63
	spill, taken := w.spill, 0
	for i, id := range ids {
		ids[taken], spill[i-taken] = id, id
		taken += int(column[int(id)*stride] >> shift & 1)
	}
	copy(ids[taken:], spill)
	return ids[:taken], ids[taken:]
}

// having fills dst with those of the numbers whose sets have a state.
func (l *list) having(dst, ids []uint32, state int) []uint32 {
	column, stride, shift := l.bits[state>>6:], l.words, state&63
	taken := 0
	for _, id := range ids {
		dst[taken] = id
		taken += int(column[int(id)*stride] >> shift & 1)
	}
	return dst[:taken]
}
