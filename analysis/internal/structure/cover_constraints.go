package structure

import "github.com/pnsync/pnsync/pnml/petri"

type choice uint8

const (
	undecided choice = iota
	chosen
	excluded
)

// constraints keep a set of places such that each transition has one chosen
// place on both of its sides, or on neither. Side 2t holds the input places of
// transition t, and side 2t+1 its output places.
type constraints struct {
	members graph // from a side to its places
	sides   graph // from a place to its sides

	choice []choice
	// possible and taken count each side's places that are not excluded, and chosen.
	possible, taken []int32
	// failures counts the dead ends at each transition, to meet the next ones sooner.
	failures []int32

	// trail lists the decided places in order; those from propagated on have
	// consequences still to be drawn.
	trail      []uint32
	propagated int
	// wanted lists the sides that came to need a chosen place.
	wanted []uint32
	work   int64
}

func newConstraints(net *petri.Net) constraints {
	c := constraints{
		members:  graph{first: []uint32{0}},
		sides:    graph{first: []uint32{0}},
		choice:   make([]choice, len(net.Places)),
		taken:    make([]int32, 2*len(net.Transitions)),
		failures: make([]int32, len(net.Transitions)),
	}
	for t := range net.Transitions {
		for _, kind := range [...]petri.ArcKind{petri.Input, petri.Output} {
			arcs := net.ArcsOfKind(t, kind)
			for _, a := range arcs {
				c.members.heads = append(c.members.heads, uint32(a.Place))
			}
			c.members.first = append(c.members.first, uint32(len(c.members.heads)))
			c.possible = append(c.possible, int32(len(arcs)))
		}
	}
	for p := range net.Places {
		for a := range net.PlaceArcs(p) {
			if a.Kind <= petri.Output {
				c.sides.heads = append(c.sides.heads, uint32(2*a.Transition)+uint32(a.Kind))
			}
		}
		c.sides.first = append(c.sides.first, uint32(len(c.sides.heads)))
	}
	return c
}

// decide settles an undecided place, and leaves any other as it is.
func (c *constraints) decide(p uint32, value choice) {
	if c.choice[p] == undecided {
		c.choice[p] = value
		c.trail = append(c.trail, p)
		c.count(p, 1)
	}
}

func (c *constraints) count(p uint32, step int32) {
	sides := c.sides.out(int(p))
	c.work += int64(len(sides)) + 1
	for _, side := range sides {
		if c.choice[p] == chosen {
			c.taken[side] += step
		} else {
			c.possible[side] -= step
		}
	}
}

// checkpoint is a fully propagated state to return to.
type checkpoint struct{ trail, wanted int }

func (c *constraints) checkpoint() checkpoint { return checkpoint{len(c.trail), len(c.wanted)} }

func (c *constraints) restore(to checkpoint) {
	for _, p := range c.trail[to.trail:] {
		c.count(p, -1)
		c.choice[p] = undecided
	}
	c.trail, c.propagated, c.wanted = c.trail[:to.trail], to.trail, c.wanted[:to.wanted]
}

// propagate draws all consequences, and reports whether they are consistent.
func (c *constraints) propagate() bool {
	for ; c.propagated < len(c.trail); c.propagated++ {
		p := c.trail[c.propagated]
		for _, side := range c.sides.out(int(p)) {
			if c.choice[p] == chosen {
				c.decideSide(side, excluded)
				side ^= 1
				if c.taken[side] == 0 {
					c.wanted = append(c.wanted, side)
				}
			}
			if !c.balance(side) {
				c.failures[side/2]++
				return false
			}
		}
	}
	return true
}

// balance draws what follows from one side for its transition.
func (c *constraints) balance(side uint32) bool {
	c.work++
	opposite := side ^ 1
	switch {
	case c.taken[opposite] > 1:
		return false
	case c.taken[opposite] == 0:
		if c.possible[side] == 0 {
			c.decideSide(opposite, excluded)
		}
	case c.possible[side] == 0:
		return false
	case c.possible[side] == 1:
		c.decideSide(side, chosen)
	}
	return true
}

// decideSide settles all undecided places of a side.
func (c *constraints) decideSide(side uint32, value choice) {
	if c.possible[side] == c.taken[side] {
		return
	}
	members := c.members.out(int(side))
	c.work += int64(len(members))
	for _, p := range members {
		c.decide(p, value)
	}
}
