package layout

import (
	"math"
	"slices"

	"github.com/pnsync/pnsync/convert/diagram/internal/canvas"
	"github.com/pnsync/pnsync/convert/diagram/internal/figure"
	"github.com/pnsync/pnsync/pnml/petri"
)

// With no layout to compute, only the placing of labels limits the size.
const (
	mostPinnedNodes = 2000
	mostPinnedEdges = 5000
)

// Spread scales the positions of a pinned figure, so that our shapes and labels
// have the room that the editor's had. It reports false if the positions are no
// drawing: most nodes on top of others, or some out of all proportion.
func Spread(f *figure.Figure) bool {
	const (
		// closeDistance parts the closest tenth of neighbours.
		closeDistance = 58.0
		mostExtent    = 50000.0
	)
	if len(f.Nodes) < 2 {
		return true
	}
	// Every node is compared with all others, so a huge net is sampled.
	var nearest []float64
	for n := 0; n < len(f.Nodes); n += 1 + len(f.Nodes)*len(f.Nodes)/(mostPinnedNodes*mostPinnedNodes) {
		if distance := nearestNeighbour(f.Nodes, n); distance > 0 {
			nearest = append(nearest, distance)
		} else if n > 1 && len(nearest) == 0 {
			return false
		}
	}
	if len(nearest) == 0 {
		return false
	}
	slices.Sort(nearest)
	origin, scale := point(f.Nodes[0].Position), closeDistance/nearest[len(nearest)/10]
	sound := true
	move := func(p petri.Point) petri.Point {
		moved := point(p).Sub(origin).Scale(scale)
		sound = sound && moved.Length() <= mostExtent
		return petri.Point(moved)
	}
	for n := range f.Nodes {
		f.Nodes[n].Position = move(f.Nodes[n].Position)
	}
	for e := range f.Edges {
		f.Edges[e].Bends = slices.Clone(f.Edges[e].Bends)
		for b, bend := range f.Edges[e].Bends {
			f.Edges[e].Bends[b] = move(bend)
		}
	}
	return sound
}

func nearestNeighbour(nodes []figure.Node, n int) float64 {
	least := math.Inf(1)
	for other := range nodes {
		if other != n {
			least = min(least, point(nodes[other].Position).Sub(point(nodes[n].Position)).Length())
		}
	}
	return least
}

func pinned(f *figure.Figure) *plan {
	p := newPlan(f)
	for n := range p.nodes {
		p.nodes[n].centre = point(f.Nodes[n].Position)
	}
	p.routeDirectly()
	return p
}

// routeDirectly joins placed nodes through their bends. Edges that would lie on
// each other bow out.
func (p *plan) routeDirectly() {
	const bowGap = 22.0
	p.sides = []side{above, below, right, left}
	pairOf := func(edge figure.Edge) [2]int { return [2]int{min(edge.From, edge.To), max(edge.From, edge.To)} }
	total, drawn := map[[2]int]int{}, map[[2]int]int{}
	for _, edge := range p.Edges {
		if len(edge.Bends) == 0 {
			total[pairOf(edge)]++
		}
	}
	for e, edge := range p.Edges {
		from, to, pair := p.nodes[edge.From].centre, p.nodes[edge.To].centre, pairOf(edge)
		if len(edge.Bends) > 0 || total[pair] == 1 {
			p.edges[e].curve = through(from, edge.Bends, to)
			continue
		}
		sideways := p.nodes[pair[1]].centre.Sub(p.nodes[pair[0]].centre).Unit().Normal()
		bow := sideways.Scale(canvas.Times(float64(2*drawn[pair]+1-total[pair]), bowGap/2))
		p.edges[e].curve = canvas.Curve{from, from.Towards(to, 0.25).Add(bow), from.Towards(to, 0.75).Add(bow), to}
		drawn[pair]++
	}
	p.turnBars()
	p.finish()
}

// through is a polyline with rounded corners.
func through(from point, bends []petri.Point, to point) canvas.Curve {
	const radius = 14.0
	c := canvas.Curve{from}
	for b, bend := range bends {
		corner, next := point(bend), to
		if b+1 < len(bends) {
			next = point(bends[b+1])
		}
		in, out := c.End().Sub(corner), next.Sub(corner)
		reach := min(radius, in.Length(), canvas.Times(out.Length(), 0.5))
		c = append(c.LineTo(corner.Add(in.Unit().Scale(reach))), corner, corner, corner.Add(out.Unit().Scale(reach)))
	}
	return c.LineTo(to)
}

// turnBars lays each bar across most of its edges.
func (p *plan) turnBars() {
	upright := make([]float64, len(p.nodes))
	count := func(n int, c canvas.Curve) {
		if at := slices.IndexFunc(c, func(q point) bool { return q != c[0] }); at >= 0 {
			direction := c[at].Sub(c[0]).Unit()
			upright[n] += math.Abs(direction.X) - math.Abs(direction.Y)
		}
	}
	for e, edge := range p.Edges {
		count(edge.From, p.edges[e].curve)
		count(edge.To, p.edges[e].curve.Reversed())
	}
	for n := range p.nodes {
		if p.Nodes[n].Shape == figure.Bar && upright[n] < 0 {
			p.nodes[n].size = transposed(p.nodes[n].size)
		}
	}
}
