package check

import (
	"context"

	"github.com/pnsync/pnsync/analysis/internal/query"
)

// hop is a transition between two different places of a pool.
type hop struct{ from, to int32 }

// pool is a set of places that keep a known number of tokens among themselves.
//
// An event moves one token out of each marked place that listens. Tokens are
// alike, so we may rank them and always move the first in rank: then no token
// depends on those behind it. First come the pinned tokens, whose places are
// known. The rest are loose, and the first of those is the leader, which moves
// unless a pinned token is in its way. When only one place is left for the
// leader, it is pinned there, and the next loose token leads.
type pool struct {
	places []int
	tokens int64
	moves  map[int][]hop
	// guarded are the events with a move that also depends on another place.
	guarded map[int]bool

	// The tally counts the pinned tokens of each place, then the loose and the parked ones.
	tally
	loose, parked int
	// leads counts the places flagged mayLead, and restless those of them not flagged rests.
	leads, restless int
	carried         []uint8
	// even says that the leader may be wherever a loose token may.
	even bool
}

// The flags of a pool's place.
const (
	mayHold = 1 << iota // a loose token may be here
	mayLead             // the leader may be here
	rests               // no event of the current block leaves it
	mayPark             // a parked token may be here, and sits out the block
	pinned              // in carried only: a pinned token moves
)

func newPool(places []int, tokens int64) *pool {
	n := len(places)
	p := &pool{
		places: places, tokens: tokens, moves: map[int][]hop{}, guarded: map[int]bool{},
		tally: newTally(n, n+2), loose: n, parked: n + 1, carried: make([]uint8, n),
	}
	p.forget()
	return p
}

func (p *pool) bounds(place int32) (least, most int64) {
	least = p.count[place]
	switch {
	case p.flags[place]&mayLead != 0:
		return least, least + p.count[p.loose]
	case p.flags[place]&mayHold != 0:
		return least, least + p.count[p.loose] - 1
	}
	return least, least
}

// forget lets every token be anywhere.
func (p *pool) forget() {
	clear(p.count)
	p.count[p.loose] = p.tokens
	for i := range p.flags {
		p.flags[i] = mayHold
	}
	p.nextLeader()
}

// confine takes note that no loose token lies in the places that fail the test.
func (p *pool) confine(possible func(place int) bool) {
	for i := range p.flags {
		if !possible(i) {
			p.change(int32(i), p.flags[i]&^(mayHold|mayLead))
		}
	}
	p.settle()
}

// learn pins the tokens of the places that are known by other means.
func (p *pool) learn(tokensIn func(place int) (int64, bool)) {
	if p.count[p.loose] == 0 {
		return
	}
	before := p.count[p.loose]
	for i, place := range p.places {
		if tokens, known := tokensIn(place); known {
			p.count[p.loose] -= tokens - p.count[i]
			p.count[i] = tokens
			p.change(int32(i), 0)
		}
	}
	if p.count[p.loose] != before {
		p.nextLeader()
	}
	p.settle()
}

// change sets the flags of a place, apart from rests, and keeps the counts of them.
func (p *pool) change(place int32, flags uint8) {
	gain := int(flags&mayLead)/mayLead - int(p.flags[place]&mayLead)/mayLead
	p.leads += gain
	if flags&rests == 0 {
		p.restless += gain
	}
	p.flags[place] = flags
}

// step follows one event.
func (p *pool) step(event int) {
	moves := p.moves[event]
	p.even = false
	leaving := uint8(mayLead)
	if !p.atLeast(p.loose, 2) {
		leaving |= mayHold
	}
	for i, h := range moves {
		if p.atLeast(int(h.from), 1) {
			p.carried[i] = pinned
			p.add(int(h.from), -1)
		} else {
			p.carried[i] = p.flags[h.from] & (mayHold | mayLead)
			p.change(h.from, p.flags[h.from]&^leaving)
		}
	}
	for i, h := range moves {
		if p.carried[i] == pinned {
			p.add(int(h.to), 1)
		} else {
			p.change(h.to, p.flags[h.to]|p.carried[i])
		}
	}
	p.settle()
}

// settle pins the leader if its place is known, and parks it if it is at rest.
func (p *pool) settle() {
	if p.leads == 0 || p.leads > 1 && p.restless > 0 {
		return
	}
	p.add(p.retire(), 1)
	p.add(p.loose, -1)
	p.nextLeader()
}

// retire returns the counter that the leader goes to.
func (p *pool) retire() (counter int) {
	for i, flags := range p.flags {
		if flags&mayLead != 0 {
			if p.leads == 1 {
				return i
			}
			p.flags[i] |= mayPark
		}
	}
	return p.parked
}

// nextLeader lets any loose token lead, and retires all at once if each would be.
func (p *pool) nextLeader() {
	p.leads, p.restless, p.even = 0, 0, true
	some := p.atLeast(p.loose, 1)
	for i := range p.flags {
		if p.flags[i] &^= mayLead; !some {
			p.flags[i] &^= mayHold
		} else if p.flags[i]&mayHold != 0 {
			p.change(int32(i), p.flags[i]|mayLead)
		}
	}
	if p.leads == 1 || p.leads > 1 && p.restless == 0 {
		counter := p.retire()
		p.set(counter, p.count[counter]+p.count[p.loose])
		p.set(p.loose, 0)
		p.nextLeader()
	}
}

// sendRepeated follows a block, of which events lists each event once.
func (p *pool) sendRepeated(ctx context.Context, block query.Block, events []int) {
	if !p.sendLocally(ctx, block, events) {
		p.sendWhole(ctx, block, events)
	}
}

func (p *pool) sendWhole(ctx context.Context, block query.Block, events []int) {
	graph := p.graphOf(events)
	left := p.leftBy(block, graph)
	if p.count[p.loose] > 0 && countTrue(left) == 1 || !p.simulate(ctx, block, graph) {
		p.forget()
	}
	p.confine(func(place int) bool { return left[place] })
}

// simulate follows the pinned tokens and the leaders through a block.
func (p *pool) simulate(ctx context.Context, block query.Block, graph hopGraph) bool {
	p.restless = 0
	for i := range p.flags {
		if len(graph[i]) == 0 {
			p.flags[i] |= rests
		} else if p.flags[i]&mayLead != 0 {
			p.restless++
		}
	}
	var cost int64
	for _, event := range block.Events {
		cost += int64(1 + len(p.moves[event]))
	}
	finished := p.repeat(ctx, block.Repeat, cost, func() {
		for _, event := range block.Events {
			p.step(event)
		}
	})
	for i, flags := range p.flags {
		if p.flags[i] &^= rests | mayPark; flags&mayPark != 0 {
			p.flags[i] |= mayHold
		}
	}
	p.restless = p.leads
	if p.count[p.parked] > 0 {
		p.count[p.loose] += p.count[p.parked]
		p.count[p.parked] = 0
		p.nextLeader()
	}
	return finished
}
