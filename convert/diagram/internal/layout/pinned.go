package layout

import (
	"math"
	"slices"

	"github.com/pnsync/pnsync/convert/diagram/internal/figure"
	"github.com/pnsync/pnsync/pnml/petri"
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

// pinned enlarges the drawing if long names need it, unless it is too large to try.
func pinned(f *figure.Figure) *plan {
	const mostStretched = 300
	asItIs := point{X: 1, Y: 1}
	if len(f.Nodes)+len(f.Edges) > mostStretched {
		return direct(f, asItIs)
	}
	p, _ := withRoom(f, asItIs, asItIs.Scale(0.15))
	return p
}
