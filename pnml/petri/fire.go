package petri

import (
	"fmt"
	"math"
	"slices"
)

// Marking is the number of tokens in each place, by index.
type Marking []int64

// ConflictError says that the enabled transitions of one event cannot all
// fire. The firing rule never picks a winner.
type ConflictError struct {
	Event, Place int
	// Transitions are the enabled ones that compete for the place.
	Transitions []int
	Marking     Marking
	// Capacity says that they would overfill the place, not run it short.
	Capacity bool

	message string
}

func (e *ConflictError) Error() string { return e.message }

// Enabled reports whether transition t, taken alone, can fire at m.
func (n *Net) Enabled(m Marking, t int) bool {
	for _, a := range n.TransitionArcs(t) {
		switch a.Kind {
		case Input, Read:
			if m[a.Place] < a.Weight {
				return false
			}
		case Inhibitor:
			if m[a.Place] >= a.Weight {
				return false
			}
		case Output:
			if capacity := n.Places[a.Place].Capacity; capacity > 0 && n.leftBy(t, a.Place, m) > capacity-a.Weight {
				return false
			}
		}
	}
	return true
}

// leftBy returns the tokens in place p after t has consumed and reset.
func (n *Net) leftBy(t, p int, m Marking) int64 {
	if n.weight(t, Reset, p) > 0 {
		return 0
	}
	return m[p] - n.weight(t, Input, p)
}

// weight returns the weight of an arc, or 0 if there is none.
func (n *Net) weight(t int, kind ArcKind, p int) int64 {
	arcs := n.ArcsOfKind(t, kind)
	if i, found := slices.BinarySearchFunc(arcs, p, func(a Arc, p int) int { return a.Place - p }); found {
		return arcs[i].Weight
	}
	return 0
}

// Fire returns the marking after an event occurs at m, which it leaves as it
// is, and whether any transition fired. All enabled transitions of the event
// fire once each, together: they consume, then reset, then produce.
//
// The error is a *ConflictError where they cannot all fire, and an *Error
// where a place would hold more tokens than an int64 counts.
func (n *Net) Fire(m Marking, event int) (next Marking, fired bool, err error) {
	var enabled []int
	for _, t := range n.Events[event].Transitions {
		if n.Enabled(m, t) {
			enabled = append(enabled, t)
		}
	}
	next = slices.Clone(m)
	for _, t := range enabled {
		for _, a := range n.ArcsOfKind(t, Input) {
			if next[a.Place] < a.Weight {
				return nil, false, n.conflict(m, event, enabled, a)
			}
			next[a.Place] -= a.Weight
		}
	}
	for _, t := range enabled {
		for _, a := range n.ArcsOfKind(t, Reset) {
			next[a.Place] = 0
		}
	}
	for _, t := range enabled {
		for _, a := range n.ArcsOfKind(t, Output) {
			place := &n.Places[a.Place]
			if place.Capacity > 0 && next[a.Place] > place.Capacity-a.Weight {
				return nil, false, n.conflict(m, event, enabled, a)
			}
			if next[a.Place] > math.MaxInt64-a.Weight {
				return nil, false, Errorf(CodeLimit, 0, "event %q takes place %q beyond %d tokens", n.Events[event].Name, place.ID, int64(math.MaxInt64))
			}
			next[a.Place] += a.Weight
		}
	}
	return next, len(enabled) > 0, nil
}

// conflict describes the failure of one arc of an enabled transition.
func (n *Net) conflict(m Marking, event int, enabled []int, failed Arc) *ConflictError {
	e := &ConflictError{Event: event, Place: failed.Place, Marking: slices.Clone(m), Capacity: failed.Kind == Output}
	var rivals mentions
	for _, t := range enabled {
		if n.weight(t, failed.Kind, failed.Place) > 0 {
			e.Transitions = append(e.Transitions, t)
			rivals.add(n.Transitions[t].ID)
		}
	}
	lack := "too few tokens"
	if e.Capacity {
		lack = "too little room"
	}
	e.message = fmt.Sprintf("event %q enables the transitions %s together, but place %q has %s for all of them",
		n.Events[event].Name, rivals, n.Places[failed.Place].Title(), lack)
	return e
}
