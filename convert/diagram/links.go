package diagram

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pnsync/pnsync/convert/diagram/internal/figure"
	"github.com/pnsync/pnsync/convert/diagram/internal/layout"
	"github.com/pnsync/pnsync/internal/phrase"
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

func box(style figure.Style, lines ...figure.Line) figure.Node {
	return figure.Node{Style: style, Label: lines}
}

func plain(text string) figure.Line { return figure.Line{Text: text} }

// placeName is the name that the author typed, with the id if others share it.
func (d *drawing) placeName(p int) string {
	if d.namesakes == nil {
		d.namesakes = map[string]int{}
		for i := range d.net.Places {
			d.namesakes[d.net.Places[i].Title()]++
		}
	}
	place := &d.net.Places[p]
	if d.namesakes[place.Title()] > 1 && place.Title() != place.ID {
		return place.Title() + " (" + place.ID + ")"
	}
	return place.Title()
}

func (d *drawing) placeNames(ids []string) string {
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = d.placeName(d.place(id))
	}
	return listed(names)
}

// listed joins as many names as fit in a box, and counts the rest.
func listed(names []string) string {
	const mostCharacters = 400
	characters := 0
	for i, name := range names {
		if characters += utf8.RuneCountInString(name) + len(", "); characters > mostCharacters && i > 0 && i < len(names)-1 {
			return strings.Join(names[:i], ", ") + " and " + phrase.Number(len(names)-i) + " more"
		}
	}
	return strings.Join(names, ", ")
}
