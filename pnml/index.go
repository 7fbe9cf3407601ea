package pnml

import (
	"hash/maphash"

	"github.com/pnsync/pnsync/pnml/petri"
)

// nodeRef is a place, transition or reference node with its index. Zero is none.
type nodeRef uint32

func newRef(k kind, index int) nodeRef { return nodeRef(index+1)<<2 | nodeRef(k) }

func (n nodeRef) kind() kind { return kind(n & 3) }
func (n nodeRef) index() int { return int(n>>2) - 1 }

// nodeIndex finds nodes by id. It is a hash table of references only, since a
// map with string keys would take as much memory as the nodes themselves.
type nodeIndex struct {
	seed  maphash.Seed
	slots []nodeRef
	count int
}

// idOf returns where a node's id is stored.
func (d *draft) idOf(n nodeRef) *string {
	switch n.kind() {
	case placeKind:
		return &d.Places[n.index()].ID
	case transitionKind:
		return &d.Transitions[n.index()].ID
	default:
		return &d.references[n.index()].id
	}
}

// slot returns where the node of that id is, or would go.
func (d *draft) slot(id string) *nodeRef {
	slots := d.index.slots
	mask := uint64(len(slots) - 1)
	at := maphash.String(d.index.seed, id) & mask
	for slots[at] != 0 && *d.idOf(slots[at]) != id {
		at = (at + 1) & mask
	}
	return &slots[at]
}

func (d *draft) find(id string) nodeRef {
	if d.index.count == 0 {
		return 0
	}
	return *d.slot(id)
}

func (d *draft) growIndex() {
	old := d.index.slots
	d.index.seed, d.index.slots = maphash.MakeSeed(), make([]nodeRef, max(16, 2*len(old)))
	for _, n := range old {
		if n != 0 {
			*d.slot(*d.idOf(n)) = n
		}
	}
}

// declare enters a node that has just been added.
func (r *reader) declare(o *object, n nodeRef) {
	d := r.net
	r.nodes++
	r.count(o.line)
	if d.index.count*2 >= len(d.index.slots) {
		d.growIndex()
	}
	switch slot := d.slot(o.id); {
	case o.id == "":
		r.fail(petri.CodeInvalid, o.line, "a %s has no id", o.kind)
	case *slot != 0:
		r.fail(petri.CodeInvalid, o.line, "duplicate id: %s has the id of an earlier %s", o, slot.kind())
	default:
		*slot = n
		d.index.count++
	}
	if o.original.present {
		d.originals = append(d.originals, originalID{n, r.keep(o.original.value)})
	}
}
