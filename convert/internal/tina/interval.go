package tina

import (
	"cmp"
	"strings"

	"github.com/pnsync/pnsync/convert/internal/draft"
	"github.com/pnsync/pnsync/pnml/petri"
)

// infinity is the upper bound that is none.
const infinity = "w"

// anyTime is the interval of a transition that states none.
var anyTime = petri.Interval{Low: "0", HighOpen: true}

// bound checks a time bound. Infinity becomes "".
func (s *scanner) bound(word string, upper bool, line int) string {
	if upper && word == infinity {
		return ""
	}
	if !draft.IsDecimal(word) {
		s.fail(draft.Unexpected(line, "a time bound", word))
	}
	return word
}

// compareBounds orders decimal numbers of any length, with "" above all.
func compareBounds(a, b string) int {
	if a == "" || b == "" {
		return cmp.Compare(len(b), len(a))
	}
	aWhole, aFraction, _ := strings.Cut(strings.TrimLeft(a, "0"), ".")
	bWhole, bFraction, _ := strings.Cut(strings.TrimLeft(b, "0"), ".")
	return cmp.Or(cmp.Compare(len(aWhole), len(bWhole)), cmp.Compare(aWhole, bWhole),
		cmp.Compare(strings.TrimRight(aFraction, "0"), strings.TrimRight(bFraction, "0")))
}

func isEmpty(i petri.Interval) bool {
	order := compareBounds(i.Low, i.High)
	return order > 0 || order == 0 && (i.LowOpen || i.HighOpen)
}

func intersect(a, b petri.Interval) petri.Interval {
	if order := compareBounds(b.Low, a.Low); order > 0 || order == 0 && b.LowOpen {
		a.Low, a.LowOpen = b.Low, b.LowOpen
	}
	if order := compareBounds(b.High, a.High); order < 0 || order == 0 && b.HighOpen {
		a.High, a.HighOpen = b.High, b.HighOpen
	}
	return a
}

// restrict narrows a transition's firing time to an interval.
func (s *scanner) restrict(t *petri.Transition, to petri.Interval, line int) {
	narrowed := anyTime
	if t.Details != nil && t.Details.Interval != nil {
		narrowed = *t.Details.Interval
	}
	if narrowed = intersect(narrowed, to); isEmpty(narrowed) {
		s.fail(petri.Errorf(petri.CodeInvalid, line, "the time interval of transition %s is empty", draft.Quote(t.ID)))
	}
	if narrowed != anyTime {
		kept := narrowed
		draft.Details(&t.Details).Interval = &kept
	}
}

// wholeInterval returns i as TINA takes it, which is with whole bounds only.
func wholeInterval(i petri.Interval) (whole petri.Interval, ok bool) {
	for _, bound := range []*string{&i.Low, &i.High} {
		if digits, fraction, _ := strings.Cut(*bound, "."); strings.Trim(fraction, "0") == "" {
			*bound = digits
		}
	}
	if !draft.IsDigits(i.Low) || i.High != "" && !draft.IsDigits(i.High) || isEmpty(i) {
		return anyTime, false
	}
	return intersect(anyTime, i), true
}

// HoldsInterval reports whether a transition can be written with that interval.
func HoldsInterval(i petri.Interval) bool {
	_, ok := wholeInterval(i)
	return ok
}

// intervalOf is the interval to write for a transition.
func intervalOf(t *petri.Transition) petri.Interval {
	if t.Details == nil || t.Details.Interval == nil {
		return anyTime
	}
	whole, _ := wholeInterval(*t.Details.Interval)
	return whole
}
