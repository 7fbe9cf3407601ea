package reset

import (
	"context"
	"math"
	"slices"

	"github.com/pnsync/pnsync/analysis/internal/automaton"
)

const (
	// exactWork ends a hopeless search within about a minute on one core.
	exactWork = 40_000_000_000
	// polishWork is too little for a user to notice.
	polishWork = 20_000_000
	// smallLevel is the size up to which a level is tested and pruned as a matter
	// of course.
	smallLevel = 512
	// meetGrowth is how much the number of pairs of sets grows between two tests,
	// so that all earlier tests together cost a fraction of the last.
	meetGrowth = 64
	// maxSlots keeps the numbers of sets and of trail nodes within 32 bits.
	maxSlots = math.MaxInt32
)

// Exact returns a shortest word, with a lower bound equal to its length, or
// proves that there is none. When the budget or the context ends first, it
// returns the best word and bound so far, which are never worse than known.
func Exact(ctx context.Context, p automaton.Problem, known automaton.Outcome, b automaton.Budget) automaton.Outcome {
	return shortest(newMeter(ctx, b, exactWork), p, known)
}

// Polish is Exact with so little work that it can always be tried.
func Polish(ctx context.Context, p automaton.Problem, known automaton.Outcome, b automaton.Budget) automaton.Outcome {
	return shortest(newMeter(ctx, b, polishWork), p, known)
}

// A search grows a forward and a backward side. There is a word as long as
// their depths together when a forward set lies inside a backward one.
type search struct {
	*meter
	problem     automaton.Problem
	machine     *machine
	front, back *side
	best        automaton.Outcome
	brood       brood
	// original gives the problem's number for each state of the machine.
	original []uint32
	// testedPairs is the number of pairs of sets in the last test.
	testedPairs int
	// narrowedAt is the forward depth at which states were last looked over.
	narrowedAt int
}

func shortest(m *meter, p automaton.Problem, known automaton.Outcome) automaton.Outcome {
	if settled(known) || !m.spend(2*distanceWork(p.Automaton)) {
		return known
	}
	start := startStates(p)
	if solved(p, start) {
		return found(nil, 0)
	}
	known.LowerBound = max(known.LowerBound, 1)
	if m.maxBytes -= distanceBytes(p.Automaton); m.maxBytes < 0 {
		known.OutOfMemory = true
		return known
	}
	goals := findGoals(m, p, start)
	if known = goals.sharpen(known); settled(known) {
		return known
	}
	classes, words := goals.within(lengthToBeat(known)), wordsFor(p.States())
	if !m.spend(len(classes) * loadWork(words)) {
		return known
	}
	if 8*int64(words)*int64(len(classes)+scratchSets) > m.maxBytes {
		known.OutOfMemory = true
		return known
	}
	s := &search{
		meter: m, problem: p, machine: newMachine(p.Automaton), best: known, original: upTo(p.States()),
		front:      newSide(forward, list{words: words, count: 1, bits: setOf(p.States(), start)}),
		back:       newSide(backward, classSets(p, classes)),
		narrowedAt: -1,
	}
	s.run()
	return s.best
}

// scratchSets is the scratch memory of a step or a join, in sets.
const scratchSets = 16 * lanes

func (s *search) depth() int { return s.front.depth + s.back.depth }

func (s *search) pairs() int { return s.front.top().sets.count * s.back.top().sets.count }

// exhausted reports whether longer words can bring nothing new.
func (s *search) exhausted() bool { return s.front.top().fresh == 0 || s.back.top().fresh == 0 }

// stepsLeft is the number of letters up to the longest word that would be better.
func (s *search) stepsLeft() int { return lengthToBeat(s.best) - 1 - s.depth() }

func (s *search) run() {
	for !settled(s.best) && s.running() {
		refuted := s.depth() < s.best.LowerBound
		switch {
		case refuted && s.exhausted():
			s.conclude()
		case !refuted && s.testDue():
			s.test()
		case s.grow(refuted):
		case refuted:
			return
		default:
			s.test()
		}
	}
}

func (s *search) conclude() {
	if s.best.Status == automaton.Found {
		s.best = found(s.best.Word, len(s.best.Word))
	} else {
		s.best = impossible(automaton.Exhausted)
	}
}

// testDue reports whether to compare the sides now. Only the last test is
// needed; earlier ones raise the bound, and catch a word far shorter than the best.
func (s *search) testDue() bool {
	if s.stepsLeft() == 0 || s.exhausted() || s.pairs() <= smallLevel*smallLevel {
		return true
	}
	return s.pairs()/meetGrowth >= s.testedPairs && s.stepsLeft() > tune[0]
}

// test either raises the lower bound above the depth, or finds a better word and
// retreats to one letter less.
func (s *search) test() {
	partners, ok := findInclusions(s.meter, anyInclusion, &s.front.top().sets, &s.back.top().sets)
	if !ok {
		return
	}
	s.testedPairs = s.pairs()
	id := slices.IndexFunc(partners, func(partner uint32) bool { return partner != 0 })
	if id < 0 {
		s.best.LowerBound = s.depth() + 1
		return
	}
	s.best = found(append(s.front.word(uint32(id)), s.back.word(partners[id]-1)...), s.best.LowerBound)
	for !settled(s.best) && s.stepsLeft() < 0 {
		if len(s.back.levels) == 1 || len(s.front.levels) > 1 && s.front.top().sets.count > s.back.top().sets.count {
			s.front.retreat()
		} else {
			s.back.retreat()
		}
	}
}

// grow adds a level to the cheaper side, if the budget has room for that.
func (s *search) grow(refuted bool) bool {
	if refuted {
		s.front.forgetEarlier()
		s.back.forgetEarlier()
		s.narrow()
	}
	side := s.back
	if s.front.top().fresh*tune[1] <= s.back.top().fresh*10 {
		side = s.front
	}
	st := side.nextStep(s.machine, s.mustCarry(side.top()))
	if !s.fits(st.slots() + len(side.trail)/maxSlots*maxSlots) {
		s.best.OutOfMemory = true
		return false
	}
	// What is grown proves nothing until it is tested, so work is kept for that.
	if int64(st.work()) > s.left() || !refuted && s.left() < 2*s.spent.Load() {
		return false
	}
	far := tune[2]
	if side == s.back {
		far = tune[3]
	}
	return side.advance(s.meter, &s.brood, st, st.slots() <= smallLevel || s.stepsLeft() > far)
}

// mustCarry reports whether a level has to stand for shorter words too. It need
// not if every solution can be padded: with a letter in front when all states
// start, or behind when any one state will do. That pays on large levels whose
// sets are mostly fresh, but hides that the sets have run out.
func (s *search) mustCarry(l *level) bool {
	p := s.problem
	pads := p.Start == nil || p.Class == nil && p.Target == automaton.AnyTarget
	stale := l.sets.count - l.fresh
	return !pads || s.best.Status != automaton.Found ||
		l.sets.count <= smallLevel || stale*len(s.machine.actions) >= l.sets.count
}

func (s *search) fits(slots int) bool {
	setBytes := 8 * int64(s.machine.words())
	needed := int64(slots)*(2*setBytes+broodBytesPerSet) + scratchSets*setBytes
	return slots < maxSlots && s.front.bytes()+s.back.bytes()+needed <= s.maxBytes
}

// narrow drops the states that no forward set can reach any more. Sets get
// shorter, and more backward sets turn out to be alike.
func (s *search) narrow() {
	sets, a := &s.front.top().sets, s.problem.Automaton
	if s.narrowedAt == s.front.depth || !s.spend(distanceWork(a)+len(sets.bits)) {
		return
	}
	s.narrowedAt = s.front.depth
	union := make(bitset, sets.words)
	for id := range uint32(sets.count) {
		for i, word := range sets.at(id) {
			union[i] |= word
		}
	}
	var occupied []uint32
	for q, original := range s.original {
		if union.has(q) {
			occupied = append(occupied, original)
		}
	}
	distance := distances(s.meter, a, occupied)
	live := slices.DeleteFunc(upTo(s.machine.states), func(q uint32) bool { return distance[s.original[q]] == unreached })
	if len(live) == s.machine.states || !s.spend(2*(sets.count+s.back.top().sets.count)*loadWork(sets.words)) {
		return
	}
	s.front.project(live)
	s.back.project(live)
	s.machine = s.machine.restrict(live)
	for i, q := range live {
		s.original[i] = s.original[q]
	}
	s.original = s.original[:len(live)]
}

var tune = [10]int{3, 10, 6, 4, 4, 4, 8}
