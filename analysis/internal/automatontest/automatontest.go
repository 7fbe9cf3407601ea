// Package automatontest gives tests automata and brute-force answers.
package automatontest

import (
	"slices"

	"github.com/pnsync/pnsync/analysis/internal/automaton"
	"github.com/pnsync/pnsync/internal/nettest"
)

// FromFunc builds the automaton in which a letter takes q to next(q, letter).
func FromFunc(states, letters int, next func(q, letter int) int) *automaton.Automaton {
	a := &automaton.Automaton{Letters: letters, First: make([]uint32, 1, states+1)}
	for q := range states {
		for letter := range letters {
			if to := next(q, letter); to != q {
				a.Edges = append(a.Edges, automaton.Edge{Letter: uint32(letter), To: uint32(to)})
			}
		}
		a.First = append(a.First, uint32(len(a.Edges)))
	}
	return a
}

// Classic asks to take all states to any one.
func Classic(a *automaton.Automaton) automaton.Problem {
	return automaton.Problem{Automaton: a, Target: automaton.AnyTarget}
}

// Shortest returns the length of a shortest word that takes the starts to states
// that done accepts, or -1 if there is none.
func Shortest(a *automaton.Automaton, starts []uint32, done func(states []uint32) bool) int {
	order := slices.Clone(starts)
	for q := range uint32(a.States()) {
		if !slices.Contains(starts, q) {
			order = append(order, q)
		}
	}
	next := make([][]int, len(order))
	for i, q := range order {
		for letter := range uint32(a.Letters) {
			next[i] = append(next[i], slices.Index(order, a.Next(q, letter)))
		}
	}
	return nettest.Shortest(next, len(starts), func(set []int) bool {
		states := make([]uint32, len(set))
		for i, index := range set {
			states[i] = order[index]
		}
		return done(states)
	})
}
