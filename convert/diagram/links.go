package diagram

import (
	"slices"
	"strings"

	"github.com/pnsync/pnsync/convert/diagram/internal/figure"
	"github.com/pnsync/pnsync/convert/diagram/internal/layout"
)

// mostEventsOnEdge keeps an edge's label to a line or two.
const mostEventsOnEdge = 4

// links gathers a figure's edges, one for each pair of nodes, with all its events.
type links struct {
	index  map[[2]int]int
	edges  []figure.Edge
	events [][]string
}

// add returns the edge, which is valid until the next call.
func (l *links) add(from, to int, event string) *figure.Edge {
	e, known := l.index[[2]int{from, to}]
	if !known {
		if l.index == nil {
			l.index = map[[2]int]int{}
		}
		e = len(l.edges)
		l.index[[2]int{from, to}] = e
		l.edges, l.events = append(l.edges, figure.Edge{From: from, To: to}), append(l.events, nil)
	}
	// One event beyond those shown tells that there are more.
	if len(l.events[e]) <= mostEventsOnEdge && !slices.Contains(l.events[e], event) {
		l.events[e] = append(l.events[e], event)
	}
	return &l.edges[e]
}

// full says that no picture holds the edges, so the rest need not be gathered.
func (l *links) full() bool { return len(l.edges) > layout.MostEdges }

func (l *links) labelled() []figure.Edge {
	for e, events := range l.events {
		if len(events) > mostEventsOnEdge {
			events = append(events[:mostEventsOnEdge], "…")
		}
		l.edges[e].Label = strings.Join(events, ", ")
	}
	return l.edges
}
