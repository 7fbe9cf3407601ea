package pnml

import (
	"slices"

	"github.com/antchfx/xmlquery"

	"github.com/pnsync/pnsync/pnml/petri"
)

var wopedHabits = habits{
	name:    "woped",
	dialect: woped,
	tool:    "WoPeD",
	labels:  labels{netKind: {"net": (*reader).readSubprocess}},
}

// readSubprocess reads a net within a page, which refines the transition that
// has the page's id.
func (r *reader) readSubprocess(_ *object, e *xmlquery.Node) {
	d := r.net
	before := len(d.Transitions)
	d.subprocess++
	r.readPage(e)
	d.subprocess--
	if e.Parent.Data == "page" && len(d.Transitions) > before {
		d.refined = append(d.refined, attribute(e.Parent, "id"))
	}
}

// repeatsBorderPlace reports whether a subprocess lists a place of its parent.
func (r *reader) repeatsBorderPlace(o *object) bool {
	if r.net.subprocess == 0 {
		return false
	}
	n := r.net.find(o.id)
	return n != 0 && n.kind() == placeKind
}

// refinedTransitions lists, in rising order, the transitions that a subprocess
// replaces. Kept beside it, they would be a way round it.
func (r *reader) refinedTransitions() []int {
	var refined []int
	for _, id := range r.net.refined {
		if n := r.net.find(id); n.kind() == transitionKind {
			refined = append(refined, n.index())
			r.caution("replaced transitions with their subprocesses", id)
		}
	}
	slices.Sort(refined)
	return slices.Compact(refined)
}

// removeTransitions takes a rising list.
func (d *draft) removeTransitions(removed []int) {
	if len(removed) == 0 {
		return
	}
	renumber := func(t *int) (gone bool) {
		before, gone := slices.BinarySearch(removed, *t)
		*t -= before
		return gone
	}
	d.Arcs = keepIf(d.Arcs, func(_ int, a *petri.Arc) bool { return !renumber(&a.Transition) })
	d.Priorities = keepIf(d.Priorities, func(_ int, p *petri.Priority) bool { return !renumber(&p.Higher) && !renumber(&p.Lower) })
	d.Transitions = keepIf(d.Transitions, func(t int, _ *petri.Transition) bool { return !renumber(&t) })
}

func keepIf[T any](items []T, keep func(int, *T) bool) []T {
	kept := items[:0]
	for i := range items {
		if keep(i, &items[i]) {
			kept = append(kept, items[i])
		}
	}
	return kept
}
