package structure

import (
	"context"

	"github.com/pnsync/pnsync/pnml/petri"
)

// branchWindow bounds the sides compared for one decision, which keeps a search
// that meets no dead end linear.
const branchWindow = 256

// subnetSearch grows a subnet from one place by propagation and backtracking.
// Between searches, only places that lie in no subnet are decided.
type subnetSearch struct {
	constraints
	ctx     context.Context
	budget  int64
	covered []bool

	// Stamps, by direction, of the places and transitions that a walk has met.
	placeSeen, transitionSeen [2][]uint32
	stamp                     uint32
	walked                    [2][]uint32
}

func newSubnetSearch(ctx context.Context, net *petri.Net, budget int64) *subnetSearch {
	s := &subnetSearch{constraints: newConstraints(net), ctx: ctx, budget: budget, covered: make([]bool, len(net.Places))}
	for way := range 2 {
		s.placeSeen[way], s.transitionSeen[way] = make([]uint32, len(net.Places)), make([]uint32, len(net.Transitions))
	}
	components, err := newGraph(net, withTokens).components(ctx)
	if err != nil {
		return s
	}
	for _, a := range net.Arcs {
		onCycle := components.Of[a.Place] == components.Of[len(net.Places)+a.Transition]
		if a.Kind == petri.Reset || a.Kind <= petri.Output && (a.Weight != 1 || !onCycle) {
			s.decide(uint32(a.Place), excluded)
		}
	}
	s.propagate()
	return s
}

func (s *subnetSearch) excludeHubs() {
	for p := range s.choice {
		if len(s.sides.out(p)) >= hubDegree {
			s.decide(uint32(p), excluded)
		}
	}
	s.propagate()
}

func (s *subnetSearch) spent() bool { return s.work > s.budget || s.ctx.Err() != nil }

type decision struct {
	before checkpoint
	// open is the first of the wanted sides that may still lack a place.
	open  int
	place uint32
}

// grow returns the places of a subnet that holds seed, or nil if there is none.
// It gives up, undecided, after patience dead ends.
func (s *subnetSearch) grow(seed, patience int) (places []int, decided bool) {
	root := s.checkpoint()
	path := []decision{{before: root, open: root.wanted, place: uint32(seed)}}
	open, deadEnds := root.wanted, 0
	s.decide(uint32(seed), chosen)
	for deadEnds <= patience && !s.spent() {
		consistent := s.propagate()
		for consistent && open < len(s.wanted) && s.taken[s.wanted[open]] > 0 {
			open++
		}
		closed := open == len(s.wanted)
		// Walks cost as much as the net is large, so easy searches do without.
		if consistent && (closed || patience > firstPatience) {
			consistent = s.keepOnCycles(uint32(seed))
		}
		switch {
		case !consistent:
			deadEnds++
			last := path[len(path)-1]
			path, open = path[:len(path)-1], last.open
			s.restore(last.before)
			s.decide(last.place, excluded)
			if len(path) == 0 {
				s.propagate()
				return nil, true
			}
		case s.propagated < len(s.trail):
		case closed:
			return s.harvest(root), true
		default:
			next := decision{before: s.checkpoint(), open: open, place: s.branch(open)}
			path = append(path, next)
			s.decide(next.place, chosen)
		}
	}
	s.restore(root)
	return nil, false
}

// harvest returns the chosen places, marks them covered and undoes the search.
func (s *subnetSearch) harvest(root checkpoint) (places []int) {
	for _, p := range s.trail[root.trail:] {
		if s.choice[p] == chosen {
			places = append(places, int(p))
			s.covered[p] = true
		}
	}
	s.restore(root)
	return places
}

// branch picks the open side with the fewest places for its dead ends, and of
// those places one that is not yet covered, so that few subnets make the cover.
func (s *subnetSearch) branch(open int) uint32 {
	window := s.wanted[open:min(open+branchWindow, len(s.wanted))]
	s.work += int64(len(window))
	best := window[0]
	for _, side := range window {
		if s.taken[side] == 0 && int64(s.possible[side])*int64(s.failures[best/2]+1) < int64(s.possible[best])*int64(s.failures[side/2]+1) {
			best = side
		}
	}
	members := s.members.out(int(best))
	s.work += int64(len(members))
	var pick uint32
	for _, p := range members {
		if s.choice[p] == undecided {
			if pick = p; !s.covered[p] {
				break
			}
		}
	}
	return pick
}

// keepOnCycles excludes the places that share no cycle with seed, and reports
// whether all chosen places do.
func (s *subnetSearch) keepOnCycles(seed uint32) bool {
	s.stamp++
	s.walk(seed, 0)
	s.walk(seed, 1)
	for way, places := range s.walked {
		for _, p := range places {
			if s.placeSeen[1-way][p] != s.stamp {
				if s.choice[p] == chosen {
					return false
				}
				s.decide(p, excluded)
			}
		}
	}
	return true
}

// walk stamps the places, not excluded, that tokens reach from seed (way 0) or
// reach seed from (way 1).
func (s *subnetSearch) walk(seed, way uint32) {
	places, transitions := s.placeSeen[way], s.transitionSeen[way]
	places[seed] = s.stamp
	queue := s.walked[way][:0]
	queue = append(queue, seed)
	for i := 0; i < len(queue); i++ {
		sides := s.sides.out(int(queue[i]))
		s.work += int64(len(sides))
		for _, side := range sides {
			if side&1 != way || transitions[side/2] == s.stamp {
				continue
			}
			transitions[side/2] = s.stamp
			members := s.members.out(int(side ^ 1))
			s.work += int64(len(members))
			for _, p := range members {
				if places[p] != s.stamp && s.choice[p] != excluded {
					places[p] = s.stamp
					queue = append(queue, p)
				}
			}
		}
	}
	s.walked[way] = queue
}
