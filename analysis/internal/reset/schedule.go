package reset

import "github.com/pnsync/pnsync/analysis/internal/automaton"

const (
	// smallLevel is the size up to which a level is tested and pruned as a matter
	// of course.
	smallLevel = 512
	// meetGrowth is how much the number of pairs of sets grows between two tests,
	// so that all earlier tests together cost a fraction of the last.
	meetGrowth = 64
	// The next three measure the letters still to add by the words that they make.
	// Below lastTestWords, a test before the last is not worth its cost; below
	// leapWords, neither is storing levels; and below unprunedWords, nor is
	// pruning the levels that have to be stored.
	lastTestWords = 4096
	leapWords     = 512
	unprunedWords = 16
)

// testDue reports whether to compare the sides now. Only the last test is
// needed; earlier ones raise the bound, and catch a word far shorter than the best.
func (s *search) testDue() bool {
	if s.stepsLeft() == 0 || s.exhausted() || s.pairs() <= smallLevel*smallLevel {
		return true
	}
	return s.pairs()/meetGrowth >= s.testedPairs && !s.nearEnd(lastTestWords)
}

// cheaperSide favours the backward side, whose levels gain more from pruning.
func (s *search) cheaperSide() *side {
	if 2*s.front.top().fresh <= s.back.top().fresh {
		return s.front
	}
	return s.back
}

func (s *search) pruneDue(st *step) bool {
	return st.slots() <= smallLevel || !s.nearEnd(max(unprunedWords, len(s.machine.actions)))
}

// nearEnd reports whether the letters still to add make at most so many words.
func (s *search) nearEnd(words int) bool {
	for range s.stepsLeft() {
		if words /= max(len(s.machine.actions), 2); words == 0 {
			return false
		}
	}
	return true
}

// leapDue reports whether to add all remaining letters at once. That proves
// nothing unless it finishes, so it needs plenty of work in hand.
func (s *search) leapDue() bool {
	if !s.nearEnd(leapWords) || s.mustCarry(s.front.top()) || s.mustCarry(s.back.top()) || s.left()/8 < s.spent.Load() {
		return false
	}
	front, back := s.leaps(s.stepsLeft())
	return s.fits(front.count()+back.count(), 8*s.machine.words()+joinBytesPerSet)
}

// leaps shares out letters so that the sides end up about equally large.
func (s *search) leaps(letters int) (front, back *leap) {
	front, back = newLeap(s.machine, s.front), newLeap(s.machine, s.back)
	for range letters {
		if 2*front.count() <= 3*back.count() {
			front.lengthen()
		} else {
			back.lengthen()
		}
	}
	return front, back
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

// held is the memory in use between steps.
func (s *search) held() int64 {
	if s.front == nil {
		return 0
	}
	return s.front.bytes() + s.back.bytes() + scratchSets*8*int64(s.machine.words())
}

// fits reports whether there is room for so many more sets.
func (s *search) fits(sets, bytesPerSet int) bool {
	return sets+len(s.front.trail)+len(s.back.trail) < maxSlots && s.held()+int64(sets)*int64(bytesPerSet) <= s.maxBytes
}
