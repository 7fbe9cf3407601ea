// Package structure reads off a net what needs no markings: its classes, its
// conflicts, its components and its state-machine subnets.
package structure

import (
	"context"

	"github.com/pnsync/pnsync/analysis/internal/scc"
	"github.com/pnsync/pnsync/pnml/petri"
)

// graph joins places and transitions. Places keep their numbers, and the
// transitions follow them.
type graph struct{ first, heads []uint32 }

// direction says which ways an arc is followed.
type direction func(petri.ArcKind) (fromPlace, toPlace bool)

// withTokens follows the arcs that move tokens.
func withTokens(kind petri.ArcKind) (fromPlace, toPlace bool) {
	return kind == petri.Input, kind == petri.Output
}

func againstTokens(kind petri.ArcKind) (fromPlace, toPlace bool) {
	return kind == petri.Output, kind == petri.Input
}

// asDrawn also follows read, inhibitor and reset arcs, from their place.
func asDrawn(kind petri.ArcKind) (fromPlace, toPlace bool) {
	return kind != petri.Output && kind <= petri.Reset, kind == petri.Output
}

func bothWays(kind petri.ArcKind) (fromPlace, toPlace bool) {
	return kind <= petri.Reset, kind <= petri.Reset
}

func newGraph(net *petri.Net, follow direction) graph {
	places := len(net.Places)
	g := graph{first: make([]uint32, 1, places+len(net.Transitions)+1), heads: make([]uint32, 0, len(net.Arcs))}
	for p := range places {
		for a := range net.PlaceArcs(p) {
			if fromPlace, _ := follow(a.Kind); fromPlace {
				g.heads = append(g.heads, uint32(places+a.Transition))
			}
		}
		g.first = append(g.first, uint32(len(g.heads)))
	}
	for t := range net.Transitions {
		for _, a := range net.TransitionArcs(t) {
			if _, toPlace := follow(a.Kind); toPlace {
				g.heads = append(g.heads, uint32(a.Place))
			}
		}
		g.first = append(g.first, uint32(len(g.heads)))
	}
	return g
}

func (g graph) nodes() int { return len(g.first) - 1 }

func (g graph) out(v int) []uint32 { return g.heads[g.first[v]:g.first[v+1]] }

func (g graph) components(ctx context.Context) (scc.Components, error) {
	return scc.Find(ctx, g.first, func(edge uint32) uint32 { return g.heads[edge] })
}

// reach says for each node whether a path leads to it from start.
func (g graph) reach(start int) []bool {
	seen := make([]bool, g.nodes())
	seen[start] = true
	for queue := []uint32{uint32(start)}; len(queue) > 0; queue = queue[1:] {
		for _, w := range g.out(int(queue[0])) {
			if !seen[w] {
				seen[w] = true
				queue = append(queue, w)
			}
		}
	}
	return seen
}
