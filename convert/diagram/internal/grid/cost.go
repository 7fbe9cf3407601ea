package grid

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

func (b *board) sum(nodes []int, cost func(int) int) (total int) {
	for _, n := range nodes {
		total += cost(n)
	}
	return total
}

// totalCost does not count how far nodes strayed, which no reader sees.
func (b *board) totalCost() (total int) {
	b.home = b.at
	for n := range b.at {
		total += b.shapeCost(n) + b.clashCost(n)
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

// clashCost is that of what node n and its lines get in the way of.
func (b *board) clashCost(n int) (cost int) {
	centre := b.at[n]
	for _, line := range b.lines {
		if line[0] == n || line[1] == n {
			continue
		}
		p, q := b.at[line[0]], b.at[line[1]]
		cost += passingCost(p, q, centre)
		along := q.minus(p)
		side := along.cross(centre.minus(p))
		for _, m := range b.neighbours[n] {
			if end := b.at[m]; side*along.cross(end.minus(p)) < 0 && end.minus(centre).cross(p.minus(centre))*end.minus(centre).cross(q.minus(centre)) < 0 {
				cost += crossingCost
			}
		}
	}
	for _, other := range b.at {
		// Labels need the cells next to a node.
		if other.minus(centre).steps() == 1 {
			cost += crowdCost
		}
	}
	for _, m := range b.neighbours[n] {
		end := b.at[m]
		if end.minus(centre).steps() == 1 {
			cost -= crowdCost
			continue
		}
		for _, other := range b.at {
			cost += passingCost(centre, end, other)
		}
	}
	return cost
}

// passingCost is for a line from p to q that comes near the node at c.
func passingCost(p, q, c Cell) int {
	along, towards := q.minus(p), c.minus(p)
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
