package structure

import (
	"cmp"
	"context"
	"slices"

	"github.com/pnsync/pnsync/pnml/petri"
)

// Component is a maximal strongly connected set of places of the associated graph.
type Component struct {
	// Places are in rising order.
	Places []int
	// Level is the length of the longest path to an ergodic component.
	Level int
}

// Ergodic reports whether no edge leaves the component.
func (c Component) Ergodic() bool { return c.Level == 0 }

// Components returns the components, highest level first and then by first
// place. It walks places and transitions rather than the associated graph
// itself, in which one wide transition makes quadratically many edges.
func Components(ctx context.Context, net *petri.Net) ([]Component, error) {
	g := newGraph(net, withTokens)
	found, err := g.components(ctx)
	if err != nil {
		return nil, err
	}
	members := groupNodes(found.Of, len(found.Ergodic))
	// height counts the components with places on the longest path from each one.
	height := make([]int, len(found.Ergodic))
	var components []Component
	for c := range height {
		var places []int
		for _, v := range members.out(c) {
			if int(v) < len(net.Places) {
				places = append(places, int(v))
			}
			for _, w := range g.out(int(v)) {
				height[c] = max(height[c], height[found.Of[w]])
			}
		}
		if places != nil {
			components = append(components, Component{Places: places, Level: height[c]})
			height[c]++
		}
	}
	slices.SortFunc(components, func(a, b Component) int {
		return cmp.Or(b.Level-a.Level, a.Places[0]-b.Places[0])
	})
	return components, nil
}

// groupNodes returns a graph that leads from each group to its nodes, in rising order.
func groupNodes(groupOf []uint32, groups int) graph {
	g := graph{first: make([]uint32, groups+1), heads: make([]uint32, len(groupOf))}
	for _, group := range groupOf {
		g.first[group]++
	}
	for group := range groups {
		g.first[group+1] += g.first[group]
	}
	for v, group := range slices.Backward(groupOf) {
		g.first[group]--
		g.heads[g.first[group]] = uint32(v)
	}
	return g
}
