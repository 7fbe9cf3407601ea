package nettest

import (
	"fmt"
	"slices"

	"github.com/pnsync/pnsync/pnml/petri"
)

// Space is a set of markings that is closed under events.
type Space struct {
	// Markings starts with the starting ones, and goes on breadth-first.
	Markings []petri.Marking
	// Next gives the marking after each event, by marking and then event.
	Next [][]int
	// Edges counts the pairs of marking and event at which something fires.
	Edges int
}

// Explore lists what the firing rule reaches from distinct starting markings.
// It returns nil beyond limit markings, and the firing rule's error if any.
func Explore(net *petri.Net, starts []petri.Marking, limit int) (*Space, error) {
	s := &Space{}
	index := map[string]int{}
	number := func(m petri.Marking) int {
		key := fmt.Sprint(m)
		if _, known := index[key]; !known {
			index[key] = len(s.Markings)
			s.Markings = append(s.Markings, m)
		}
		return index[key]
	}
	for _, m := range starts {
		number(m)
	}
	for i := 0; i < len(s.Markings); i++ { //nolint:intrange // The list grows as it is visited.
		if len(s.Markings) > limit {
			return nil, nil
		}
		row := make([]int, len(net.Events))
		for e := range row {
			next, fired, err := net.Fire(s.Markings[i], e)
			if err != nil {
				return nil, err
			}
			row[e] = i
			if fired {
				row[e] = number(next)
				s.Edges++
			}
		}
		s.Next = append(s.Next, row)
	}
	return s, nil
}

// Placements lists every way to put tokens into places.
func Placements(places int, tokens int64) []petri.Marking {
	if places == 1 {
		return []petri.Marking{{tokens}}
	}
	var all []petri.Marking
	for here := range tokens + 1 {
		for _, rest := range Placements(places-1, tokens-here) {
			all = append(all, append(rest, here))
		}
	}
	return all
}

// Shortest searches all sets that words make of the first starts states of a
// table of successors. It returns the length of a shortest word that leaves a
// set that done accepts, or -1 if there is none.
func Shortest(next [][]int, starts int, done func(set []int) bool) int {
	start := make([]int, starts)
	for i := range start {
		start[i] = i
	}
	seen := map[string]bool{fmt.Sprint(start): true}
	for length, level := 0, [][]int{start}; len(level) > 0; length++ {
		var deeper [][]int
		for _, set := range level {
			if done(set) {
				return length
			}
			for letter := range next[0] {
				image := make([]int, len(set))
				for i, state := range set {
					image[i] = next[state][letter]
				}
				slices.Sort(image)
				image = slices.Compact(image)
				if key := fmt.Sprint(image); !seen[key] {
					seen[key] = true
					deeper = append(deeper, image)
				}
			}
		}
		level = deeper
	}
	return -1
}
