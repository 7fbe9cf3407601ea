package check

import (
	"context"
	"math"
	"slices"

	"github.com/pnsync/pnsync/analysis/internal/query"
	"github.com/pnsync/pnsync/analysis/internal/structure"
	"github.com/pnsync/pnsync/pnml/petri"
)

// Tracker is Prove for a word that comes block by block.
type Tracker struct {
	net   *petri.Net
	pools []*pool
	// seats says where each place lies, and listeners which pools each event can change.
	seats     [][]seat
	listeners [][]*pool
	// ledger is nil in a state machine, where the pools say all and other places are empty.
	ledger *ledger
	// blind says that the net is not deterministic, so nothing is claimed.
	blind bool
}

// seat is a place by its number in a pool.
type seat struct {
	pool  *pool
	index int32
}

// NewTracker starts from the question's uncertainty. It calls subnets unless the
// net is a state machine, and trusts none of them: each is checked on the net.
func NewTracker(ctx context.Context, q *query.Question, subnets func() []structure.Subnet) (*Tracker, error) {
	net := q.Net
	t := &Tracker{net: net, seats: make([][]seat, len(net.Places)), listeners: make([][]*pool, len(net.Events))}
	if t.blind = sharesInput(net); t.blind {
		return t, ctx.Err()
	}
	if movesSingleTokens(net) {
		marked, err := mayStartMarked(ctx, q)
		if err != nil {
			return nil, err
		}
		if t.addRegions(q, marked) {
			t.connect()
			return t, ctx.Err()
		}
	}
	for _, subnet := range subnets() {
		if tokens, fits := tokensOf(q, subnet.Places); fits && conserves(net, subnet.Places) {
			t.addPool(subnet.Places, tokens)
		}
	}
	t.ledger = newLedger(q, t.seats)
	t.blind = t.ledger.mayOverfill()
	t.connect()
	t.share(t.pools)
	return t, ctx.Err()
}

// addRegions makes a pool of each region of a state machine, if all of them can be one.
func (t *Tracker) addRegions(q *query.Question, marked []bool) bool {
	regions := regionsOf(q, marked)
	tokens := make([]int64, len(regions))
	for i, places := range regions {
		var fits bool
		if tokens[i], fits = tokensOf(q, places); !fits {
			return false
		}
	}
	for i, places := range regions {
		t.addPool(places, tokens[i]).confine(func(index int) bool { return marked[places[index]] })
	}
	return true
}

func (t *Tracker) addPool(places []int, tokens int64) *pool {
	p := newPool(places, tokens)
	for i, place := range places {
		t.seats[place] = append(t.seats[place], seat{p, int32(i)})
	}
	t.pools = append(t.pools, p)
	return p
}

// connect gives each pool its moves.
func (t *Tracker) connect() {
	index := make([]int32, len(t.net.Places))
	for _, p := range t.pools {
		member := func(a petri.Arc) bool {
			i := int(index[a.Place])
			return i < len(p.places) && p.places[i] == a.Place
		}
		for i, place := range p.places {
			index[place] = int32(i)
		}
		for from, place := range p.places {
			for a := range t.net.PlaceArcs(place) {
				if a.Kind != petri.Input {
					continue
				}
				outputs := t.net.ArcsOfKind(a.Transition, petri.Output)
				to := outputs[slices.IndexFunc(outputs, member)].Place
				if to == place {
					continue
				}
				event := t.net.EventOf(a.Transition)
				if p.moves[event] == nil {
					t.listeners[event] = append(t.listeners[event], p)
				}
				p.moves[event] = append(p.moves[event], hop{int32(from), index[to]})
				if t.ledger != nil && t.ledger.guards(a.Transition) > 1 {
					p.guarded[event] = true
				}
			}
		}
	}
}

// Send follows one more block. The only error is the context's.
func (t *Tracker) Send(ctx context.Context, block query.Block) error {
	if t.blind || block.Repeat < 1 || len(block.Events) == 0 {
		return ctx.Err()
	}
	if block.Repeat > 1 {
		t.sendRepeated(ctx, block)
		return ctx.Err()
	}
	for _, event := range block.Events {
		if ctx.Err() != nil {
			break
		}
		t.learn(t.listeners[event])
		for _, p := range t.listeners[event] {
			if p.guarded[event] {
				p.forget()
			} else {
				p.step(event)
			}
		}
		if t.ledger != nil {
			t.ledger.step(event)
			t.share(t.listeners[event])
		}
	}
	return ctx.Err()
}

func (t *Tracker) sendRepeated(ctx context.Context, block query.Block) {
	events := slices.Compact(slices.Sorted(slices.Values(block.Events)))
	var touched []*pool
	seen := make(map[*pool]bool)
	for _, event := range events {
		for _, p := range t.listeners[event] {
			if !seen[p] {
				seen[p] = true
				touched = append(touched, p)
			}
		}
	}
	t.learn(touched)
	for _, p := range touched {
		if slices.ContainsFunc(events, func(event int) bool { return p.guarded[event] }) {
			p.forget()
		} else {
			p.sendRepeated(ctx, block, events)
		}
	}
	if t.ledger != nil {
		t.ledger.sendRepeated(ctx, block, events)
		t.share(touched)
	}
}

// learn tells the pools which of their places the ledger knows.
func (t *Tracker) learn(pools []*pool) {
	for i := 0; t.ledger != nil && i < len(pools); i++ {
		pools[i].learn(t.ledger.tokensIn)
	}
}

// share lets the pools and the ledger each know what the other does.
func (t *Tracker) share(pools []*pool) {
	for _, p := range pools {
		p.learn(t.ledger.tokensIn)
		for i, place := range p.places {
			if least, most := p.bounds(int32(i)); least == most {
				t.ledger.record(place, least)
			}
		}
	}
}

// Bounds returns the least and most tokens that a place may hold by now.
func (t *Tracker) Bounds(place int) (least, most int64) {
	switch {
	case t.blind:
		return 0, math.MaxInt64
	case t.ledger != nil:
		if tokens, known := t.ledger.tokensIn(place); known {
			return tokens, tokens
		}
		most = math.MaxInt64
	case len(t.seats[place]) > 0:
		most = math.MaxInt64
	}
	for _, s := range t.seats[place] {
		l, m := s.pool.bounds(s.index)
		least, most = max(least, l), min(most, m)
	}
	return least, most
}

func (t *Tracker) marks() (least, most petri.Marking) {
	least, most = make(petri.Marking, len(t.seats)), make(petri.Marking, len(t.seats))
	for place := range t.seats {
		least[place], most[place] = t.Bounds(place)
	}
	return least, most
}
