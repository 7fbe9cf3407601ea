package check

import (
	"context"

	"github.com/pnsync/pnsync/analysis/internal/query"
)

// bystanders stand for all places that a block does not touch. While the leader
// may be in two of those, it is never pinned, and more of them change nothing.
const bystanders = 2

// sendLocally follows a block on a copy of just the places that it touches, so
// that many small blocks in a large pool take linear time. It reports false,
// and does nothing, where the other places could change.
func (p *pool) sendLocally(ctx context.Context, block query.Block, events []int) bool {
	hops := 0
	for _, event := range events {
		hops += len(p.moves[event])
	}
	if !p.even || p.count[p.loose] < p.tokens || p.leads <= 2*hops+bystanders {
		return false
	}
	index := map[int32]int32{}
	touched := make([]int, bystanders)
	number := func(place int32) int32 {
		if _, seen := index[place]; !seen {
			index[place], touched = int32(len(touched)), append(touched, int(place))
		}
		return index[place]
	}
	moves := make(map[int][]hop, len(events))
	for _, event := range events {
		for _, h := range p.moves[event] {
			moves[event] = append(moves[event], hop{number(h.from), number(h.to)})
		}
	}
	local := newPool(touched, p.tokens)
	local.moves = moves
	local.confine(func(i int) bool { return i < bystanders || p.flags[touched[i]]&mayHold != 0 })
	local.sendWhole(ctx, block, events)
	for i := bystanders; i < len(touched); i++ {
		p.change(int32(touched[i]), local.flags[i])
	}
	p.even = local.even
	return true
}
