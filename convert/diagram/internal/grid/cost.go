package grid

import (
	"math"
	"math/bits"
)

// What each blemish costs. They are weighed by eye against a step of length.
const (
	stepCost, stretchCost   = 8, 2
	diagonalCost, slantCost = 3, 10
	cornerCost, sharpCost   = 4, 24
	sidewaysCost, aboutCost = 13, 16
	crowdCost, strayCost    = 8, 1
	crossingCost, grazeCost = 70, 50
	throughNodeCost         = 300
)

func (b *board) shapeCosts(nodes []int) (total int) {
	for _, n := range nodes {
		total += b.shapeCost(n)
	}
	return total
}

// clashCosts stops counting once it is above most.
func (b *board) clashCosts(nodes []int, most int) (total int) {
	for _, n := range nodes {
		if total += b.clashCost(n, most-total); total > most {
			break
		}
	}
	return total
}

// totalCost does not count how far nodes strayed, which no reader sees.
func (b *board) totalCost() (total int) {
	b.home = b.at
	for n := range b.at {
		total += b.shapeCost(n) + b.clashCost(n, math.MaxInt)
	}
	return total
}

// shapeCost is that of the lengths and angles that change if node n moves.
func (b *board) shapeCost(n int) int {
	cost := b.angleCost(n) + strayCost*b.at[n].minus(b.home[n]).steps()
	for _, m := range b.neighbours[n] {
		d := b.at[m].minus(b.at[n])
		cost += b.angleCost(m) + stepCost*d.steps() + stretchCost*d.dot(d)
		if d.X == d.Y || d.X == -d.Y {
			cost += diagonalCost
		} else if d.X != 0 && d.Y != 0 {
			cost += slantCost
		}
	}
	return cost
}

func (b *board) angleCost(n int) (cost int) {
	// At a hub, sharp angles cannot be helped.
	const mostSpokes = 8
	around, centre := b.neighbours[n], b.at[n]
	for i := 0; i < len(around) && len(around) <= mostSpokes; i++ {
		u := b.at[around[i]].minus(centre)
		for _, m := range around[:i] {
			v := b.at[m].minus(centre)
			switch sine := max(u.cross(v), v.cross(u)); {
			case u.dot(v) > sine:
				cost += sharpCost
			case len(around) == 2 && sine != 0:
				cost += cornerCost
			}
		}
	}
	return cost + b.flowCost(n)
}

// flowCost is 0 where a bar has its inputs on one side and its outputs on the other.
func (b *board) flowCost(n int) int {
	if len(b.inputs[n])+len(b.outputs[n]) == 0 {
		return 0
	}
	var right, left, down, up int
	tally := func(d Cell) {
		right, left, down, up = right+against(d.X), left+against(-d.X), down+against(d.Y), up+against(-d.Y)
	}
	for _, m := range b.inputs[n] {
		tally(b.at[n].minus(b.at[m]))
	}
	for _, m := range b.outputs[n] {
		tally(b.at[m].minus(b.at[n]))
	}
	return min(right, left, down, up)
}

func against(progress int) int {
	switch {
	case progress > 0:
		return 0
	case progress == 0:
		return sidewaysCost
	}
	return aboutCost
}

// clashCost is that of what node n and its lines get in the way of. It stops
// counting once it is above most.
func (b *board) clashCost(n, most int) (cost int) {
	centre := b.at[n]
	low, high := centre, centre
	spokes := b.spokes[:0]
	for _, m := range b.neighbours[n] {
		low, high = low.least(b.at[m]), high.most(b.at[m])
		spoke := b.at[m].minus(centre)
		if spokes = append(spokes, spoke); spoke.steps() == 1 {
			cost -= crowdCost
		}
	}
	b.spokes = spokes
	for _, other := range b.at {
		// Labels need the cells next to a node.
		if other.minus(centre).steps() == 1 {
			cost += crowdCost
		}
		if boxesMeet(low, high, other, other) {
			for _, spoke := range spokes {
				cost += passingCost(spoke, other.minus(centre))
			}
		}
	}
	for _, line := range b.lines {
		p, q := b.at[line[0]], b.at[line[1]]
		if !boxesMeet(low, high, p.least(q), p.most(q)) || line[0] == n || line[1] == n {
			continue
		}
		if cost += lineCost(p.minus(centre), q.minus(centre), spokes); cost > most {
			break
		}
	}
	return cost
}

// boxesMeet takes the corners of two boxes. It does not branch, as its answer
// cannot be predicted.
func boxesMeet(low, high, otherLow, otherHigh Cell) bool {
	return (otherHigh.X-low.X)|(high.X-otherLow.X)|(otherHigh.Y-low.Y)|(high.Y-otherLow.Y) >= 0
}

// lineCost is for a line from p to q, and a node at the origin with its spokes.
func lineCost(p, q Cell, spokes []Cell) int {
	along := q.minus(p)
	cost, side := passingCost(along, Cell{}.minus(p)), p.cross(q)
	for _, spoke := range spokes {
		// Both products are negative if each line parts the ends of the other.
		parted := (side * along.cross(spoke.minus(p))) & (spoke.cross(p) * spoke.cross(q))
		cost += crossingCost & (parted >> (bits.UintSize - 1))
	}
	return cost
}

// passingCost is for a line that comes near a node. Both are given from the line's start.
func passingCost(along, towards Cell) int {
	squared, reach := along.dot(along), along.dot(towards)
	if reach <= 0 || reach >= squared {
		return 0
	}
	// The distance in cells is this over the line's length.
	switch aside := along.cross(towards); {
	case 11*aside*aside < squared:
		return throughNodeCost
	case 6*aside*aside < squared:
		return grazeCost
	}
	return 0
}
