package pnml

import (
	"slices"

	"github.com/antchfx/xmlquery"

	"github.com/pnsync/pnsync/pnml/petri"
)

// reference is a node that stands for another, usually on another page.
type reference struct {
	id, to   string
	line     int
	wants    kind
	node     nodeRef // the place or transition at the end of the chain
	followed bool
}

// finalCount is one entry of a final marking.
type finalCount struct {
	place  string
	tokens int64
}

type priorityByID struct {
	higher, lower string
	line          int
}

func (r *reader) addReference(e *xmlquery.Node, wants kind) {
	d, o := r.net, &r.node
	o.start(referenceKind, e)
	d.references = append(d.references, reference{id: o.id, to: attribute(e, "ref"), line: o.line, wants: wants})
	r.declare(o, newRef(referenceKind, len(d.references)-1))
}

// resolve ties up what named nodes by id, now that all are known.
func (r *reader) resolve() {
	d := r.net
	for i := range d.references {
		r.follow(&d.references[i])
	}
	for _, p := range d.pending {
		r.resolveArc(p)
	}
	r.resolveFinalMarkings()
	r.resolvePriorities()
	refined := r.refinedTransitions()
	for _, o := range d.originals {
		*d.idOf(o.node) = o.id
	}
	d.removeTransitions(refined)
	d.index, d.pending, d.finals, d.placeFinal, d.priorities, d.originals = nodeIndex{}, nil, nil, nil, nil, nil
}

// follow resolves every reference on a chain, so that each is walked once.
func (r *reader) follow(first *reference) {
	d := r.net
	var chain []*reference
	at := first
	for at.node == 0 {
		next := d.find(at.to)
		switch {
		case r.scan.Err() != nil:
			return
		case at.followed:
			r.fail(petri.CodeInvalid, at.line, "reference %.120q is part of a cycle of references", at.id)
		case next == 0:
			r.fail(petri.CodeInvalid, at.line, "reference %.120q refers to %.120q, and no node has that id", at.id, at.to)
		case next.kind() == referenceKind:
			at.followed, chain, at = true, append(chain, at), &d.references[next.index()]
		default:
			at.node = next
		}
	}
	for _, link := range chain {
		link.node = at.node
	}
	if found := first.node.kind(); found != first.wants {
		r.fail(petri.CodeInvalid, first.line, "reference %.120q should lead to a %s, but leads to a %s", first.id, first.wants, found)
	}
}

// node returns the place or transition that an id stands for, as far as is known yet.
func (d *draft) node(id string) nodeRef {
	n := d.find(id)
	if n.kind() == referenceKind {
		return d.references[n.index()].node
	}
	return n
}

func (r *reader) resolveFinalMarkings() {
	d := r.net
	if d.placeFinal != nil {
		d.finals = append(d.finals, d.placeFinal)
	}
	if r.finalCounts += len(d.finals) * len(d.Places); r.finalCounts > maxFinalCounts {
		r.fail(petri.CodeLimit, d.object.line, "%d final markings of %d places are beyond the limit of %d counts", len(d.finals), len(d.Places), maxFinalCounts)
		return
	}
	for _, counts := range d.finals {
		marking := make(petri.Marking, len(d.Places))
		for _, c := range counts {
			if n := d.node(c.place); n != 0 && n.kind() == placeKind {
				marking[n.index()] = c.tokens
			} else {
				r.caution("left out of a final marking, since there is no such place", c.place)
			}
		}
		d.FinalMarkings = append(d.FinalMarkings, marking)
	}
	// The places may only repeat a marking that the net lists.
	if last := len(d.finals) - 1; d.placeFinal != nil && slices.ContainsFunc(d.FinalMarkings[:last], func(m petri.Marking) bool { return slices.Equal(m, d.FinalMarkings[last]) }) {
		d.FinalMarkings = d.FinalMarkings[:last]
	}
}

func (r *reader) resolvePriorities() {
	d := r.net
	for _, p := range d.priorities {
		higher, lower := d.node(p.higher), d.node(p.lower)
		if higher.kind() != transitionKind || lower.kind() != transitionKind {
			r.fail(petri.CodeInvalid, p.line, "a priority joins %.120q and %.120q, which are not both transitions", p.higher, p.lower)
			return
		}
		d.Priorities = append(d.Priorities, petri.Priority{Higher: higher.index(), Lower: lower.index()})
	}
}
