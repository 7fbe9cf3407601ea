package funnel

import (
	"context"
	"math"
	"slices"

	"github.com/pnsync/pnsync/analysis/internal/automaton"
)

// fewestShare: a best effort gets one part in so many of the work for an answer.
const fewestShare = 5

// Fewest returns a word that leaves the starting states in as few classes as it
// can find, whatever the target. It is proven if no word leaves fewer.
func Fewest(ctx context.Context, p automaton.Problem, b automaton.Budget) (word []uint32, proven bool) {
	p.Target = automaton.AnyTarget
	s := newSolver(ctx, p, b)
	s.limit /= fewestShare
	if s.solved(s.starts) {
		return nil, true
	}
	if !s.prepare() {
		return nil, false
	}
	f := newField(s.distancesTo(s.ergodicStates()), bySquare)
	if s.ended() {
		return nil, false
	}
	s.scatters = s.looksRandom(f.distance)
	moving := slices.DeleteFunc(slices.Clone(s.starts), s.dead)
	d := s.descend(moving, plan{
		field: f, layerWork: narrowLayer, beamWork: s.limit / 2, maxLength: math.MaxInt, done: s.settled, dropDead: true,
	})
	if p.Classic() {
		// Every set that a word leaves holds, in each ergodic component, at least
		// as many states as can be kept apart there.
		return d.word, d.end == arrived || d.end == stuck
	}
	s.limit *= 3
	return s.fewestClasses(d.word, newField(f.distance, bySize))
}

// settled reports whether each state of a set is alone in an ergodic component.
func (s *solver) settled(set []uint32) bool {
	alone := 0
	for _, q := range set {
		if !s.ergodic(q) || s.marks.has(s.components.Of[q]) {
			break
		}
		s.marks.add(s.components.Of[q])
		alone++
	}
	for _, q := range set[:alone] {
		s.marks.remove(s.components.Of[q])
	}
	return alone == len(set)
}

// fewestClasses searches over sets for something better than a word that merges states.
func (s *solver) fewestClasses(merging []uint32, f field) (word []uint32, proven bool) {
	count := s.classCounter()
	// Dead states keep their classes for ever.
	floor := max(1, count(slices.DeleteFunc(slices.Clone(s.starts), func(q uint32) bool { return !s.dead(q) })))
	least := count(s.starts)
	from := descent{set: s.starts}
	left := s.apply(slices.Clone(s.starts), merging)
	if s.ended() {
		return nil, false
	}
	if n := count(left); n < least {
		word, least = merging, n
	}
	if s.problem.Start == nil {
		from = descent{word: merging, set: left}
	}
	for least > floor {
		var better int
		more, status := s.searchSets(from.set, &f, func(set []uint32) bool {
			better = count(set)
			return better < least
		})
		if status != automaton.Found {
			return word, status == automaton.Impossible
		}
		word, least = slices.Concat(from.word, more), better
	}
	return word, true
}

// classCounter returns a function that counts the classes of a set.
func (s *solver) classCounter() func(set []uint32) int {
	seen := newBitmap(s.classCount())
	return func(set []uint32) (count int) {
		for _, q := range set {
			if class := s.problem.ClassOf(q); !seen.has(class) {
				seen.add(class)
				count++
			}
		}
		for _, q := range set {
			seen.remove(s.problem.ClassOf(q))
		}
		return count
	}
}
