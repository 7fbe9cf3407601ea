package funnel

import (
	"slices"

	"github.com/pnsync/pnsync/analysis/internal/automaton"
)

const (
	// maxTableCells bounds the table of all successors. A larger one misses the
	// cache as often as the edge lists do.
	maxTableCells = 1 << 22
	// With so few letters, a state's edges are as quick to read as a table.
	fewLetters = 2
	// bytesPerState covers the components, the lists of states, the distances
	// and the queues that are alive at one time.
	bytesPerState = 48
)

// graph is the automaton with the indexes and scratch space that searches share.
type graph struct {
	*automaton.Automaton
	meter
	// table holds the successors by letter and then state, if they are few.
	table []uint32
	// The edges into q come from sources[firstIn[q]:firstIn[q+1]].
	firstIn, sources []uint32
	// marks is empty between calls.
	marks bitmap
	queue []uint32
}

// index builds the indexes, and reports whether the budget allowed it.
func (g *graph) index() bool {
	states := g.States()
	g.marks = newBitmap(states)
	g.queue = make([]uint32, 0, states)
	if cells := states * g.Letters; cells <= maxTableCells && g.Letters > fewLetters && g.reserve(4*cells) {
		g.tabulate()
	}
	return g.reverse()
}

func (g *graph) tabulate() {
	states := g.States()
	g.table = make([]uint32, 0, states*g.Letters)
	for range g.Letters {
		for q := range uint32(states) {
			g.table = append(g.table, q)
		}
	}
	for q := range states {
		for _, e := range g.Out(uint32(q)) {
			g.table[int(e.Letter)*states+q] = e.To
		}
	}
}

func (g *graph) reverse() bool {
	// Counts are stored two places on, so that filling leaves each start in place.
	first := make([]uint32, g.States()+2)
	for edges := range slices.Chunk(g.Edges, pollInterval) {
		for _, e := range edges {
			first[e.To+2]++
		}
		if !g.spend(len(edges)) {
			return false
		}
	}
	for q := 1; q < len(first); q++ {
		first[q] += first[q-1]
	}
	g.sources = make([]uint32, len(g.Edges))
	for q := range uint32(g.States()) {
		out := g.Out(q)
		for _, e := range out {
			g.sources[first[e.To+1]] = q
			first[e.To+1]++
		}
		if !g.spend(len(out)) {
			return false
		}
	}
	g.firstIn = first[:len(first)-1]
	return true
}

func (g *graph) in(q uint32) []uint32 { return g.sources[g.firstIn[q]:g.firstIn[q+1]] }

// dead reports whether no letter moves q.
func (g *graph) dead(q uint32) bool { return g.First[q] == g.First[q+1] }

func (g *graph) next(q, letter uint32) uint32 {
	if g.table != nil {
		return g.table[int(letter)*g.States()+int(q)]
	}
	return g.Next(q, letter)
}

// image appends to list the states that a letter makes of set. The list may be set[:0].
func (g *graph) image(list, set []uint32, letter uint32) []uint32 {
	g.spend(len(set)/2 + 1)
	if len(set) > len(g.marks) && len(set) > pollInterval/16 {
		// Large sets are kept in order, so that the next step reads memory in order.
		for _, q := range set {
			g.marks.add(g.next(q, letter))
		}
		return g.marks.drain(list)
	}
	from := len(list)
	for _, q := range set {
		if to := g.next(q, letter); !g.marks.has(to) {
			g.marks.add(to)
			list = append(list, to)
		}
	}
	g.marks.removeAll(list[from:])
	return list
}

// apply returns what a word makes of set, which it overwrites. If the budget
// ends first, the result means nothing.
func (g *graph) apply(set, word []uint32) []uint32 {
	for _, letter := range word {
		if g.ended() {
			break
		}
		set = g.image(set[:0], set, letter)
	}
	return set
}
