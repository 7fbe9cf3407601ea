package statespace

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/pnsync/pnsync/pnml/petri"
)

// Explore lists the markings that events reach from the starts, which get the
// first numbers, in order. Nil starts are the initial marking.
//
// A limit, the end of the context, a pump or a conflict is no error, but the
// Space's Stop. The error is for a place with more tokens than an int64 counts.
// The caller closes the Space.
func Explore(ctx context.Context, net *petri.Net, starts iter.Seq[petri.Marking], o Options) (*Space, error) {
	if starts == nil {
		starts = slices.Values([]petri.Marking{net.Initial()})
	}
	s := newSpace(net, o)
	x := &explorer{Space: s, pacer: pacer{ctx: ctx, space: s, stage: "listing markings"}, crew: crew{space: s}, floor: 1}
	x.wanted.bounds = make(petri.Marking, len(net.Places))
	x.pumps = newPumpSearch(ctx, s)
	err := x.addStarts(starts)
	if err == nil {
		err = x.search()
	}
	x.finish()
	s.Stop = asStop(err)
	// A pump says more than a limit does, so it gets a last chance.
	if err != nil && (s.Stop == nil || s.Stop.Kind == TooManyMarkings || s.Stop.Kind == OutOfMemory) {
		if pump := x.pumps.lastSearch(); pump != nil {
			s.Stop = &Stop{Kind: Unbounded, Pump: pump}
		}
	}
	if err != nil && s.Stop == nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// explorer searches breadth-first, in rounds. Workers expand markings side by
// side and only read the store; what they miss is then added in order.
type explorer struct {
	*Space
	pacer
	crew    crew
	pumps   *pumpSearch
	reports []report

	// expanded and measured count the markings whose successors are stored, and
	// those that the extent covers.
	expanded, measured int
	// fanOut is the mean number of successors in the last round.
	fanOut int
	// room is the count of markings up to which add needs no call of makeRoom.
	room int
	// wanted is what the codec must have room for. It remembers each misfit: a
	// marking's successors are stored only once they all fit.
	wanted extent
	// floor is the least width of a field, and repacked the work spent on
	// repacking since it last rose.
	floor, repacked int
}

func (x *explorer) addStarts(starts iter.Seq[petri.Marking]) error {
	var u unpacked
	for m := range starts {
		if err := x.advance(1); err != nil {
			return err
		}
		u.held = holdings(m, u.held)
		if x.codec == nil || !u.pack(x.codec) {
			if err := x.repack(u.held); err != nil {
				return err
			}
			u.pack(x.codec)
		}
		if _, err := x.add(u.words, hash(u.words), none); err != nil {
			return err
		}
		x.starts = x.Len()
		x.extent.cover(u.held, x.measured)
		x.measured = x.Len()
	}
	return nil
}

// add returns the number of a marking, and stores it if it is new.
func (x *explorer) add(words []uint64, hash uint64, parent uint32) (uint32, error) {
	number, slot := x.store.find(words, hash)
	if number != none {
		return number, nil
	}
	if x.Len() >= x.room {
		if err := x.makeRoom(); err != nil {
			return none, err
		}
		_, slot = x.store.find(words, hash)
	}
	x.store.insert(words, hash, slot)
	x.parents.items = append(x.parents.items, parent)
	x.lowest.items = append(x.lowest.items, none)
	return uint32(x.Len() - 1), nil
}

func (x *explorer) makeRoom() error {
	if x.Len() >= x.options.MaxMarkings {
		return &Stop{Kind: TooManyMarkings}
	}
	if err := x.parents.reserve(x.budget, x.Len()+1); err != nil {
		return err
	}
	if err := x.lowest.reserve(x.budget, x.Len()+1); err != nil {
		return err
	}
	if err := x.store.makeRoom(x.ctx, x.budget); err != nil {
		return err
	}
	x.room = min(x.store.room, cap(x.parents.items), cap(x.lowest.items), x.options.MaxMarkings)
	return nil
}

func (x *explorer) search() error {
	var r round
	work := func(w *worker, task int) {
		if task == 0 {
			x.measure()
		}
		from, to := r.task(task)
		x.reports[task].fill(x.ctx, w, from, to)
	}
	for x.expanded < x.Len() {
		r = x.newRound(x.expanded, x.fanOut)
		for len(x.reports) < r.tasks() {
			x.reports = append(x.reports, report{})
		}
		x.crew.run(r.tasks(), work)
		if err := x.commit(x.reports[:r.tasks()]); err != nil {
			return err
		}
		if err := x.advance(x.expanded - r.from); err != nil {
			return err
		}
		if pump := x.pumps.searchIfDue(); pump != nil {
			return &Stop{Kind: Unbounded, Pump: pump}
		}
	}
	return nil
}

// measure extends the extent to all stored markings.
func (x *explorer) measure() {
	if x.measured < x.Len() {
		x.codec.measure(x.store.span(x.measured, x.Len()), x.measured, &x.extent)
		x.measured = x.Len()
	}
}

// commit stores what a round found, up to the first marking that failed.
func (x *explorer) commit(reports []report) error {
	edges, from := x.edges, x.expanded
	for i := range reports {
		r := &reports[i]
		x.firstDead = min(x.firstDead, r.firstDead)
		if err := x.addMissed(r); err != nil {
			return err
		}
		x.expanded += r.expanded
		x.edges += r.edges
		x.moves += r.edges - r.loops
		if r.err != nil {
			return x.resolve(r.err)
		}
	}
	x.fanOut = int(x.edges-edges) / (x.expanded - from)
	return nil
}

func (x *explorer) addMissed(r *report) error {
	width, hashes := x.store.width, r.hashes.items
	for i, parent := range r.parents.items {
		if i%overlap == 0 {
			x.store.warm(hashes[i:min(i+overlap, len(hashes))])
		}
		number, err := x.add(r.words.items[i*width:][:width], hashes[i], parent)
		if err != nil {
			return err
		}
		x.lowest.items[parent] = min(x.lowest.items[parent], number)
	}
	return nil
}

// resolve deals with the failure to expand the next marking. If it returns nil,
// the marking is worth another try.
func (x *explorer) resolve(failure error) error {
	event, snagged := errors.AsType[snag](failure)
	if !snagged {
		return failure
	}
	next, _, err := x.net.Fire(x.newMarking(x.expanded), int(event))
	if conflict, found := errors.AsType[*petri.ConflictError](err); found {
		return &Stop{Kind: Nondeterministic, Conflict: conflict}
	}
	if err != nil {
		return err
	}
	return x.repack(holdings(next, nil))
}

// finish sums up what the workers saw, and frees their memory.
func (x *explorer) finish() {
	x.measure()
	for _, w := range x.crew.workers {
		x.fired.addAll(w.fired)
	}
	x.crew.release()
	for i := range x.reports {
		x.reports[i].release(x.budget)
	}
}
