package statespace

import "math/bits"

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
	for widest > 1 && floor < min(widest+1, wordBits) {
		floor++
		wider := newFieldLayout(needs, floor)
		if wider.words > layout.words {
			break
		}
		layout = wider
	}
	return layout
}

// fieldCodec packs a marking as a field for each place, and fires an event by
// subtracting and adding whole words.
type fieldCodec struct {
	fieldLayout
	rules *ruleSet
	// placeAt gives the place that each bit of a marking belongs to.
	placeAt []int32
	// flags has, for each word, the fields of one bit; counters lists the places
	// of all others.
	flags    []uint64
	counters []int
	// flagsSeen has the flags that measure has found set.
	flagsSeen []uint64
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
		flags:       make([]uint64, layout.words),
		flagsSeen:   make([]uint64, layout.words),
		carries:     make([]uint64, layout.words),
		effects:     compileEffects(rules, layout),
	}
	for place, f := range layout.fields {
		for bit := range f.width {
			c.placeAt[64*int(f.word)+int(f.shift+bit)] = int32(place)
		}
		c.carries[f.word] |= 1 << (f.shift + f.width)
		if f.width == 1 {
			c.flags[f.word] |= f.mask()
		} else {
			c.counters = append(c.counters, place)
		}
	}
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
		packed := markings[:c.words]
		markings = markings[c.words:]
		marked := 0
		for i, word := range packed {
			marked += bits.OnesCount64(word & c.flags[i])
		}
		total := int64(marked)
		for _, place := range c.counters {
			tokens := c.fields[place].tokens(packed)
			e.bounds[place] = max(e.bounds[place], tokens)
			total = saturatingSum(total, tokens)
			marked += int(min(tokens, 1))
		}
		e.coverSize(marked, total, number)
		for i, word := range packed {
			for fresh := word & c.flags[i] &^ c.flagsSeen[i]; fresh != 0; fresh &= fresh - 1 {
				place := c.placeAt[64*i+bits.TrailingZeros64(fresh)]
				e.bounds[place] = max(e.bounds[place], 1)
			}
			c.flagsSeen[i] |= word
		}
	}
}
