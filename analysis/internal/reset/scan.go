package reset

import (
	"math/bits"
	"slices"
)

const (
	// blockSlabs is the number of slabs that a scan tests at once.
	blockSlabs = 4
	blockSize  = blockSlabs * lanes
	// probeStates is enough states to rule out nearly every block.
	probeStates = 8
)

// A blockRow has a bit for each outer set of a block.
type blockRow [blockSlabs]uint64

// A probe stands for an inner set by a few of its states.
type probe struct {
	id uint32
	// rows are the offsets of the states' rows in a block.
	rows [probeStates]uint32
}

// scan compares every inner set with every outer one, a block at a time. The
// rows of a probe's states, ANDed, leave the few sets worth a closer look.
func (w *joiner) scan(inner, outer []uint32, outerCounts []uint16) {
	// One more row, which has every set, fills up the probes of small sets.
	everyRow := lanes * w.words * blockSlabs
	w.block = resize(w.block, everyRow+blockSlabs)
	probes := w.makeProbes(inner, outerCounts, uint32(everyRow))
	for ids := range slices.Chunk(outer, blockSize) {
		active := probes
		switch w.rule {
		case insideEarlier:
			probes = probes[probesBelow(probes, ids[0]+1):]
			active = probes
		case containsEarlier:
			active = probes[:probesBelow(probes, ids[len(ids)-1])]
		}
		if len(active) == 0 {
			continue
		}
		var every blockRow
		for s := 0; s*lanes < len(ids); s++ {
			part := ids[s*lanes : min((s+1)*lanes, len(ids))]
			w.load(w.block[s:], blockSlabs, w.outer, part)
			every[s] = ^uint64(0) >> (lanes - len(part))
		}
		copy(w.block[everyRow:], every[:])
		work, settledAny := len(ids)*loadWork(w.words)+len(active)*blockSize/pairsPerWork, false
		for i := 0; ; i++ {
			var left blockRow
			if i += firstMatch(w.block, active[i:], &every, &left); i == len(active) {
				break
			}
			looks, done := w.examine(&active[i], ids, &left)
			work, settledAny = work+looks*(16+w.words), settledAny || done
		}
		if settledAny {
			probes = slices.DeleteFunc(probes, func(p probe) bool { return p.id == unreached })
		}
		if !w.meter.spend(work) {
			return
		}
	}
}

func probesBelow(probes []probe, id uint32) int {
	count, _ := slices.BinarySearchFunc(probes, id, func(p probe, id uint32) int { return int(p.id) - int(id) })
	return count
}

// makeProbes picks states of each inner set, first those that few outer sets have.
func (w *joiner) makeProbes(inner []uint32, outerCounts []uint16, filler uint32) []probe {
	rare, usual := bitset(w.scratch[:w.words]), bitset(w.scratch[w.words:2*w.words])
	clear(rare)
	clear(usual)
	for q, count := range outerCounts {
		if count <= sampleSize/4 {
			rare.add(q)
		} else if count < sampleSize {
			usual.add(q)
		}
	}
	w.probes = resize(w.probes, len(inner))
	for i, id := range inner {
		p, set := &w.probes[i], w.inner.at(id)
		p.id = id
		filled := p.fill(0, set, rare)
		if filled < probeStates {
			filled = p.fill(filled, set, usual)
		}
		for ; filled < probeStates; filled++ {
			p.rows[filled] = filler
		}
	}
	w.meter.spend(len(inner)*(24+w.words) + len(outerCounts))
	return w.probes
}

// fill adds states that are in both sets to a probe that has some already.
func (p *probe) fill(filled int, set, among bitset) int {
	for i, word := range set {
		for word &= among[i]; word != 0; word &= word - 1 {
			p.rows[filled] = uint32(i<<6+bits.TrailingZeros64(word)) * blockSlabs
			if filled++; filled == probeStates {
				return filled
			}
		}
	}
	return filled
}

// firstMatch returns the index of the first probe whose states all lie in some
// set of the block, and puts those sets in left. With none it returns len(probes).
func firstMatch(block []uint64, probes []probe, every, left *blockRow) int {
	for i := range probes {
		rows := &probes[i].rows
		a, b, c, d := every[0], every[1], every[2], every[3]
		a, b, c, d = andRow(block, rows[0], a, b, c, d)
		a, b, c, d = andRow(block, rows[1], a, b, c, d)
		a, b, c, d = andRow(block, rows[2], a, b, c, d)
		a, b, c, d = andRow(block, rows[3], a, b, c, d)
		a, b, c, d = andRow(block, rows[4], a, b, c, d)
		a, b, c, d = andRow(block, rows[5], a, b, c, d)
		a, b, c, d = andRow(block, rows[6], a, b, c, d)
		a, b, c, d = andRow(block, rows[7], a, b, c, d)
		if a|b|c|d != 0 {
			*left = blockRow{a, b, c, d}
			return i
		}
	}
	return len(probes)
}

func andRow(block []uint64, offset uint32, a, b, c, d uint64) (_, _, _, _ uint64) {
	at := int(offset)
	row := (*blockRow)(block[at : at+blockSlabs : at+blockSlabs])
	return a & row[0], b & row[1], c & row[2], d & row[3]
}

// examine compares an inner set in full with the sets of a block that its probe
// left. A state that rules one out rules out others, and joins the probe.
func (w *joiner) examine(p *probe, ids []uint32, left *blockRow) (looks int, done bool) {
	set := w.inner.at(p.id)
	for s := range left {
		for left[s] != 0 {
			looks++
			outer := ids[s*lanes+bits.TrailingZeros64(left[s])]
			left[s] &= left[s] - 1
			if w.rule == insideEarlier && outer >= p.id {
				return looks, false
			}
			if w.rule == containsEarlier && outer <= p.id {
				continue
			}
			if state := set.firstOutside(w.outer.at(outer)); state >= 0 {
				row := uint32(state * blockSlabs)
				left[0], left[1], left[2], left[3] = andRow(w.block, row, left[0], left[1], left[2], left[3])
				p.rows[outer%probeStates] = row
			} else if w.mark(p.id, outer) {
				p.id = unreached
				return looks, true
			}
		}
	}
	return looks, false
}
