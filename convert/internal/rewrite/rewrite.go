// Package rewrite says with plain arcs what a format has no words for, wherever
// every event then does what it did before.
package rewrite

import (
	"math"
	"slices"
	"strconv"

	"github.com/pnsync/pnsync/pnml/petri"
)

// Options name the rewrites that are wanted.
type Options struct {
	// Loops turns read arcs into loops.
	Loops bool
	// Complements gives a place with a capacity a twin that holds its free room.
	Complements bool
	// Padding gives a net at least one place and one transition.
	Padding bool
	// OwnEvents says that the format has no events, so transitions fire one at a time.
	OwnEvents bool
}

// Result is a net in which the source's nodes keep their indices.
type Result struct {
	Net *petri.Net
	// Looped are the read arcs that became loops.
	Looped []petri.Arc
	// Complemented are the places whose capacity became a place, in the order of the added places.
	Complemented []int
	// Padding holds the ids of the nodes that were added to fill an empty net.
	Padding []string
}

type rewriter struct {
	Result
	source  *petri.Net
	eventOf func(transition int) int
	// added holds only what is new.
	added petri.Definition
}

// Apply returns the net itself if there is nothing to rewrite. What it cannot
// rewrite stays in the net as it was.
func Apply(net *petri.Net, wanted Options) (Result, error) {
	r := rewriter{Result: Result{Net: net}, source: net, eventOf: net.EventOf}
	if wanted.OwnEvents {
		r.eventOf = func(t int) int { return t }
	}
	for p := range net.Places {
		if wanted.Loops {
			r.loopReadArcs(p)
		}
		if wanted.Complements && net.Places[p].Capacity > 0 {
			r.complement(p)
		}
	}
	if wanted.Padding {
		r.pad()
	}
	if len(r.Looped)+len(r.added.Places) == 0 {
		return r.Result, nil
	}
	var err error
	r.Net, err = petri.New(r.merged())
	return r.Result, err
}

func (r *rewriter) merged() petri.Definition {
	type ends struct{ place, transition int }
	looped := make(map[ends]bool, len(r.Looped))
	for _, a := range r.Looped {
		looped[ends{a.Place, a.Transition}] = true
	}
	d := r.source.Definition
	d.Places = slices.Concat(d.Places, r.added.Places)
	d.Transitions = slices.Concat(d.Transitions, r.added.Transitions)
	d.Arcs = slices.DeleteFunc(slices.Concat(d.Arcs, r.added.Arcs), func(a petri.Arc) bool {
		return a.Kind == petri.Read && looped[ends{a.Place, a.Transition}]
	})
	d.FinalMarkings = slices.Clone(d.FinalMarkings)
	for i, m := range d.FinalMarkings {
		d.FinalMarkings[i] = slices.Concat(m, make(petri.Marking, len(r.added.Places)))
	}
	for i, p := range r.Complemented {
		for _, m := range d.FinalMarkings {
			m[len(r.source.Places)+i] = max(d.Places[p].Capacity-m[p], 0)
		}
		d.Places[p].Capacity = 0
	}
	return d
}

// A use is all that one transition does to a place.
type use struct {
	transition, event int
	weights           [petri.Reset + 1]int64
}

func (r *rewriter) uses(p int) (all []use) {
	for a := range r.source.PlaceArcs(p) {
		if a.Kind > petri.Reset {
			continue
		}
		if len(all) == 0 || all[len(all)-1].transition != a.Transition {
			all = append(all, use{transition: a.Transition, event: r.eventOf(a.Transition)})
		}
		all[len(all)-1].weights[a.Kind] = a.Weight
	}
	return all
}

func (r *rewriter) has(p int, kind petri.ArcKind) bool {
	for a := range r.source.PlaceArcs(p) {
		if a.Kind == kind {
			return true
		}
	}
	return false
}

func overfull(p *petri.Place) bool { return p.Capacity > 0 && p.Tokens > p.Capacity }

// loopReadArcs rewrites the read arcs of one place. A loop takes its tokens for
// a moment, so no other transition of the event may want them; and it gives
// them back, so the event may not reset the place, nor may it lack room.
func (r *rewriter) loopReadArcs(p int) {
	if !r.has(p, petri.Read) || overfull(&r.source.Places[p]) {
		return
	}
	uses := r.uses(p)
	takers, resets := map[int]int{}, map[int]bool{}
	for _, u := range uses {
		if u.weights[petri.Input] > 0 || u.weights[petri.Read] > 0 {
			takers[u.event]++
		}
		resets[u.event] = resets[u.event] || u.weights[petri.Reset] > 0
	}
	for _, u := range uses {
		// What the transition consumes anyway counts towards what it reads.
		extra := u.weights[petri.Read] - u.weights[petri.Input]
		interferes := takers[u.event] > 1 || resets[u.event] || u.weights[petri.Output] > math.MaxInt64-max(extra, 0)
		if u.weights[petri.Read] == 0 || extra > 0 && interferes {
			continue
		}
		r.Looped = append(r.Looped, petri.Arc{Place: p, Transition: u.transition, Kind: petri.Read, Weight: u.weights[petri.Read]})
		r.addArc(p, u.transition, petri.Input, extra)
		r.addArc(p, u.transition, petri.Output, extra)
	}
}

func (r *rewriter) addArc(p, t int, kind petri.ArcKind, weight int64) {
	if weight > 0 {
		r.added.Arcs = append(r.added.Arcs, petri.Arc{Place: p, Transition: t, Kind: kind, Weight: weight})
	}
}

// complement rewrites one capacity. A reset frees an amount that no arc can
// count, and two transitions of an event may use room that a third frees.
func (r *rewriter) complement(p int) {
	place := &r.source.Places[p]
	if overfull(place) || r.has(p, petri.Reset) || place.Capacity > math.MaxInt32 {
		return
	}
	uses, fills := r.uses(p), map[int]bool{}
	for _, u := range uses {
		if u.weights[petri.Output] > u.weights[petri.Input] {
			if fills[u.event] {
				return
			}
			fills[u.event] = true
		}
	}
	twin := petri.Place{ID: freeID(place.ID+"_free", r.source.FindPlaces), Tokens: place.Capacity - place.Tokens}
	if place.Name != "" {
		twin.Name = place.Name + "_free"
	}
	index := r.addPlace(twin)
	r.Complemented = append(r.Complemented, p)
	for _, u := range uses {
		gain := u.weights[petri.Output] - u.weights[petri.Input]
		r.addArc(index, u.transition, petri.Input, gain)
		r.addArc(index, u.transition, petri.Output, -gain)
	}
}

func (r *rewriter) addPlace(p petri.Place) int {
	r.added.Places = append(r.added.Places, p)
	return len(r.source.Places) + len(r.added.Places) - 1
}

// freeID numbers id until no node of the source has it. Ids that end in
// different words stay different.
func freeID(id string, find func(string) []int) string {
	free := id
	for n := 2; find(free) != nil; n++ {
		free = id + strconv.Itoa(n)
	}
	return free
}

// pad adds an empty place, and if need be a transition that waits for it for ever.
func (r *rewriter) pad() {
	if len(r.source.Places) > 0 && len(r.source.Transitions) > 0 {
		return
	}
	id := freeID("unused", r.source.FindPlaces)
	p := r.addPlace(petri.Place{ID: id})
	r.Padding = append(r.Padding, id)
	if len(r.source.Transitions) == 0 {
		r.added.Transitions = append(r.added.Transitions, petri.Transition{ID: "never"})
		r.addArc(p, 0, petri.Input, 1)
		r.Padding = append(r.Padding, "never")
	}
}
