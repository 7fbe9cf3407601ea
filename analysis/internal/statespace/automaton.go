package statespace

import (
	"context"
	"math"

	"github.com/pnsync/pnsync/analysis/internal/automaton"
)

// Automaton returns the space with its edges: states are the numbers of
// markings, and letters are events. Avoided events get no edges; avoid may be
// nil. The result is built within MaxBytes, but is the caller's, so Bytes does
// not count it. The error is a *Stop.
func (s *Space) Automaton(ctx context.Context, avoid []bool) (*automaton.Automaton, error) {
	if s.Stop != nil {
		return nil, s.Stop
	}
	if s.moves > math.MaxUint32 {
		return nil, &Stop{Kind: OutOfMemory}
	}
	bytes := 4*int64(s.Len()+1) + 8*s.moves
	if err := s.budget.take(bytes); err != nil {
		return nil, err
	}
	defer s.budget.give(bytes)
	b := &edgeLister{Space: s, avoid: avoid, crew: crew{space: s}, result: &automaton.Automaton{
		Letters: len(s.net.Events),
		First:   make([]uint32, s.Len()+1),
		Edges:   make([]automaton.Edge, 0, s.moves),
	}}
	defer b.release()
	pace := pacer{ctx: ctx, space: s, stage: "listing edges"}
	for from := 0; from < s.Len(); {
		r := s.newRound(from, int(s.edges/int64(s.Len())))
		if err := b.list(r); err != nil {
			return nil, err
		}
		if err := pace.advance(r.to - from); err != nil {
			return nil, err
		}
		from = r.to
	}
	return b.result, nil
}

type edgeLister struct {
	*Space
	avoid  []bool
	crew   crew
	parts  []edgePart
	result *automaton.Automaton
}

// edgePart is the result of one task.
type edgePart struct {
	edges array[automaton.Edge]
	err   error
	// offset is where the edges belong among all.
	offset int
}

// list adds the edges of a round: first each task's apart, then all in place.
func (b *edgeLister) list(r round) error {
	for len(b.parts) < r.tasks() {
		b.parts = append(b.parts, edgePart{})
	}
	b.crew.run(r.tasks(), func(w *worker, task int) {
		from, to := r.task(task)
		b.parts[task].err = b.fill(&b.parts[task], w, from, to)
	})
	a := b.result
	for task := range r.tasks() {
		part := &b.parts[task]
		if part.err != nil {
			return part.err
		}
		part.offset = len(a.Edges)
		a.Edges = a.Edges[:part.offset+len(part.edges.items)]
	}
	b.crew.run(r.tasks(), func(_ *worker, task int) {
		part := &b.parts[task]
		copy(a.Edges[part.offset:], part.edges.items)
		from, to := r.task(task)
		for marking := from; marking < to; marking++ {
			a.First[marking+1] += uint32(part.offset)
		}
	})
	return nil
}

// fill lists the edges of some markings, and notes where each one's end in the part.
func (b *edgeLister) fill(part *edgePart, w *worker, from, to int) error {
	if err := w.follow(from, to); err != nil {
		return err
	}
	if err := part.edges.reserve(b.budget, w.count); err != nil {
		return err
	}
	edges, i := part.edges.items[:0], 0
	for offset, end := range w.ends {
		marking := uint32(from + offset)
		for ; i < end; i++ {
			if event, next := w.events.items[i], w.numbers.items[i]; next != marking && (b.avoid == nil || !b.avoid[event]) {
				edges = append(edges, automaton.Edge{Letter: event, To: next})
			}
		}
		b.result.First[marking+1] = uint32(len(edges))
	}
	part.edges.items = edges
	return nil
}

func (b *edgeLister) release() {
	b.crew.release()
	for i := range b.parts {
		b.parts[i].edges.release(b.budget)
	}
}
