// Package scc finds the strongly connected components of a graph with dense
// node numbers, with no recursion.
package scc

import (
	"context"
	"math"
)

// pollInterval is the number of steps between looks at the context.
const pollInterval = 1 << 16

// Components is the partition of a graph's nodes.
type Components struct {
	// Of gives each node's component. Every edge leads to the same or a lower
	// number, so component 0 is ergodic.
	Of []uint32
	// Ergodic says for each component that no edge leaves it.
	Ergodic []bool
}

type frame struct {
	node, edge uint32
	root       bool
}

// Find partitions the graph in which node v has the edges first[v] to
// first[v+1]-1, and an edge leads to head(edge). It is Pearce's variant of
// Tarjan's algorithm, which keeps one number for each node.
func Find(ctx context.Context, first []uint32, head func(edge uint32) uint32) (Components, error) {
	nodes := uint32(len(first) - 1)
	// An open node holds its low link, counted up from 1. A finished one holds its
	// component, counted down from the top, so it never lowers a link.
	rank := make([]uint32, nodes)
	var open []uint32
	var path []frame
	var visited, finished, steps uint32
	enter := func(v uint32) {
		visited++
		rank[v] = visited
		path = append(path, frame{node: v, edge: first[v], root: true})
	}
	for start := range nodes {
		if rank[start] == 0 {
			enter(start)
		}
		for len(path) > 0 {
			if steps++; steps%pollInterval == 0 && ctx.Err() != nil {
				return Components{}, ctx.Err()
			}
			top := &path[len(path)-1]
			v := top.node
			if top.edge < first[v+1] {
				w := head(top.edge)
				if rank[w] == 0 {
					enter(w)
					continue
				}
				if rank[w] < rank[v] {
					rank[v], top.root = rank[w], false
				}
				top.edge++
				continue
			}
			path = path[:len(path)-1]
			if !top.root {
				open = append(open, v)
				continue
			}
			for ; len(open) > 0 && rank[open[len(open)-1]] >= rank[v]; open = open[:len(open)-1] {
				rank[open[len(open)-1]] = math.MaxUint32 - finished
			}
			rank[v] = math.MaxUint32 - finished
			finished++
		}
	}
	for v := range rank {
		rank[v] = math.MaxUint32 - rank[v]
	}
	return Components{Of: rank, Ergodic: findErgodic(rank, finished, first, head)}, nil
}

func findErgodic(of []uint32, count uint32, first []uint32, head func(edge uint32) uint32) []bool {
	ergodic := make([]bool, count)
	for c := range ergodic {
		ergodic[c] = true
	}
	for v, c := range of {
		for edge := first[v]; c > 0 && ergodic[c] && edge < first[v+1]; edge++ {
			ergodic[c] = of[head(edge)] == c
		}
	}
	return ergodic
}
