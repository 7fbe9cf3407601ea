package statespace

import (
	"math/bits"
	"slices"
	"sort"
)

// wordBits leaves a word's top bit free, to catch the carry of its last field.
// A field of this width holds just the counts that a marking can.
const wordBits = 63

// field is where a place's tokens lie in a packed marking.
type field struct {
	word         int32
	shift, width uint8
}

func (f field) most() int64 { return 1<<(f.width&63) - 1 }

func (f field) mask() uint64 { return f.holding(f.most()) }

func (f field) holding(tokens int64) uint64 { return uint64(tokens) << (f.shift & 63) }

func (f field) tokens(packed []uint64) int64 {
	return int64(packed[f.word]>>(f.shift&63)) & f.most()
}

// fieldLayout gives each place a field, in the order of the places.
type fieldLayout struct {
	fields []field
	words  int
}

// newFieldLayout gives each place the bits that it needs, and at least floor.
func newFieldLayout(needs []int, floor int) fieldLayout {
	l := fieldLayout{fields: make([]field, len(needs)), words: 1}
	used := 0
	for place, need := range needs {
		width := max(need, floor)
		if used+width > wordBits {
			l.words, used = l.words+1, 0
		}
		l.fields[place] = field{word: int32(l.words - 1), shift: uint8(used), width: uint8(width)}
		used += width
	}
	return l
}

// roomyLayout widens the narrow fields as far as that costs no word. Where one
// place holds many tokens others tend to follow, and room spares a repacking.
func roomyLayout(needs []int, floor int) fieldLayout {
	widest := 1
	for _, need := range needs {
		widest = max(widest, need)
	}
	floor = min(floor, widest)
	layout := newFieldLayout(needs, floor)
	for ; widest > 1 && floor < min(widest+1, wordBits); floor++ {
		wider := newFieldLayout(needs, floor+1)
		if wider.words > layout.words {
			return widenSome(needs, floor, layout.words)
		}
		layout = wider
	}
	return layout
}

// widenSome gives a bit above the floor to as many places as fit into so many
// words. Those that already fill their field go first.
func widenSome(needs []int, floor, words int) fieldLayout {
	var narrow []int
	for place, need := range needs {
		if need <= floor {
			narrow = append(narrow, place)
		}
	}
	slices.SortStableFunc(narrow, func(a, b int) int { return needs[b] - needs[a] })
	with := func(count int) fieldLayout {
		widths := slices.Clone(needs)
		for _, place := range narrow[:count] {
			widths[place] = floor + 1
		}
		return newFieldLayout(widths, floor)
	}
	return with(sort.Search(len(narrow), func(count int) bool { return with(count+1).words > words }))
}

// fieldCodec packs a marking as a field for each place, and fires an event by
// subtracting and adding whole words.
type fieldCodec struct {
	fieldLayout
	rules *ruleSet
	// placeAt gives the place that each bit of a marking belongs to.
	placeAt []int32
	// planes has, for each word, the lowest bits of its fields, then the second
	// lowest, and so on.
	planes [][]uint64
	// peaks has the most tokens that measure has seen in each field.
	peaks []uint64
	// carries has, for each word, the bit above each field.
	carries []uint64

	guards guardTables
	effects
}

func newFieldCodec(rules *ruleSet, layout fieldLayout, b *budget) (codec, error) {
	c := &fieldCodec{
		fieldLayout: layout,
		rules:       rules,
		placeAt:     make([]int32, 64*layout.words),
		planes:      make([][]uint64, layout.words),
		peaks:       make([]uint64, layout.words),
		carries:     make([]uint64, layout.words),
	}
	for place, f := range layout.fields {
		for bit := range f.width {
			c.placeAt[64*int(f.word)+int(f.shift+bit)] = int32(place)
			if len(c.planes[f.word]) == int(bit) {
				c.planes[f.word] = append(c.planes[f.word], 0)
			}
			c.planes[f.word][bit] |= 1 << (f.shift + bit)
		}
		c.carries[f.word] |= 1 << (f.shift + f.width)
	}
	c.effects = compileEffects(rules, layout, c.carries)
	if err := c.guards.compile(rules, layout, b); err != nil {
		c.release(b)
		return nil, err
	}
	return c, nil
}

func (c *fieldCodec) width() int { return c.words }

func (c *fieldCodec) release(b *budget) { c.guards.tables.release(b) }

func (c *fieldCodec) pack(held []holding, into []uint64) bool {
	clear(into)
	for _, h := range held {
		f := c.fields[h.place]
		if uint64(h.tokens) > uint64(f.most()) {
			return false
		}
		into[f.word] |= f.holding(h.tokens)
	}
	return true
}

func (c *fieldCodec) unpack(packed []uint64, into []holding) []holding {
	into = into[:0]
	for i, word := range packed {
		for word != 0 {
			place := int(c.placeAt[64*i+bits.TrailingZeros64(word)])
			f := c.fields[place]
			into = append(into, holding{place, f.tokens(packed)})
			word &^= f.mask()
		}
	}
	return into
}

func (c *fieldCodec) measure(markings []uint64, first int, e *extent) {
	for number := first; len(markings) > 0; number++ {
		var total int64
		ones := 0
		for i, word := range markings[:c.words] {
			if peak := c.peaks[i]; (peak^word^(peak-word))&c.carries[i] != 0 {
				c.raisePeaks(i, word, e)
			}
			var tokens int64
			for level, plane := range c.planes[i] {
				tokens += int64(bits.OnesCount64(word&plane)) << (level & 63)
			}
			total, ones = saturatingSum(total, tokens), ones+bits.OnesCount64(word)
		}
		e.coverSize(min(ones, len(c.fields)), total, number)
		markings = markings[c.words:]
	}
}

// raisePeaks notes the fields of a marking's word that exceed their peaks.
func (c *fieldCodec) raisePeaks(i int, word uint64, e *extent) {
	for word != 0 {
		place := c.placeAt[64*i+bits.TrailingZeros64(word)]
		f := c.fields[place]
		c.peaks[i] = c.peaks[i]&^f.mask() | max(c.peaks[i]&f.mask(), word&f.mask())
		e.bounds[place] = max(e.bounds[place], f.tokens(c.peaks))
		word &^= f.mask()
	}
}
