package diagram

import (
	"strconv"

	"github.com/pnsync/pnsync/convert/diagram/internal/figure"
	"github.com/pnsync/pnsync/convert/diagram/internal/layout"
	"github.com/pnsync/pnsync/internal/phrase"
	"github.com/pnsync/pnsync/pnml/petri"
)

// arcKeys holds the look of each kind of arc that is no plain arrow.
var arcKeys = [...]figure.Key{
	petri.Read:               {Edge: &figure.Edge{Head: figure.Dot}, Look: "dot head", Meaning: "read arc"},
	petri.Inhibitor:          {Edge: &figure.Edge{Head: figure.Ring}, Look: "ring head", Meaning: "inhibitor arc"},
	petri.Reset:              {Edge: &figure.Edge{Head: figure.DoubleArrow}, Look: "double head", Meaning: "reset arc"},
	petri.Stopwatch:          {Edge: &figure.Edge{Head: figure.Square}, Look: "square head", Meaning: "stopwatch arc"},
	petri.StopwatchInhibitor: {Edge: &figure.Edge{Head: figure.HollowSquare}, Look: "hollow square head", Meaning: "stopwatch inhibitor arc"},
}

// wholeNet draws the views that show every node and arc.
func (d *drawing) wholeNet() (*figure.Figure, error) {
	f := netFigure(d.net)
	if d.View == ViewSubnets {
		f.Title = d.title("state-machine subnets")
		d.markSubnets(f)
	} else {
		f.Title = d.title("Petri net")
	}
	d.markConflicts(f)
	if d.KeepPositions {
		d.pin(f)
	}
	if d.Format == DOT || d.fits(f) {
		return f, nil
	}
	advice := "draw --view condensed gives an outline, and --to dot a file for a graph viewer"
	if !d.KeepPositions && d.Format != Mermaid && len(unplaced(d.net)) == 0 {
		advice = "try --keep-positions; " + advice
	}
	if d.Format != Mermaid && layout.Drawable(f) {
		d.warn("the net is tangled, so some arcs are hard to follow; %s", advice)
		return f, nil
	}
	return nil, tooLarge("the net is too large or tangled to draw, with %s and %s; %s", phrase.Count(len(f.Nodes), "node"), phrase.Count(len(f.Edges), "arc"), advice)
}

// netFigure has the places and then the transitions as nodes, and the arcs as
// edges, all in the net's order.
func netFigure(net *petri.Net) *figure.Figure {
	f := new(figure.Figure)
	for p := range net.Places {
		f.Nodes = append(f.Nodes, placeNode(net, p))
	}
	hasEvents := false
	for t := range net.Transitions {
		node := figure.Node{Shape: figure.Bar, Index: net.EventOf(t), Label: []figure.Line{{Text: net.Transitions[t].Title()}}}
		if event := net.Events[node.Index].Name; event != net.Transitions[t].Title() {
			node.Label = append(node.Label, eventLine(event))
			hasEvents = true
		}
		f.Nodes = append(f.Nodes, node)
	}
	if hasEvents {
		sample := &figure.Node{Shape: figure.Bar, Label: []figure.Line{eventLine("e")}}
		f.Legend = append(f.Legend, figure.Key{Node: sample, Look: "[e]", Meaning: "fires on event e"})
	}
	addArcs(f, net)
	return f
}

func eventLine(event string) figure.Line { return figure.Line{Text: "[" + event + "]", Ink: blue} }

func placeNode(net *petri.Net, p int) figure.Node {
	place := &net.Places[p]
	node := figure.Node{Shape: figure.Circle, Index: p, Tokens: place.Tokens, Start: place.Tokens > 0, Label: []figure.Line{{Text: place.Title()}}}
	if place.Capacity > 0 {
		node.Label = append(node.Label, remark("capacity "+strconv.FormatInt(place.Capacity, 10)))
	}
	return node
}

func addArcs(f *figure.Figure, net *petri.Net) {
	var used [len(arcKeys)]bool
	for _, arc := range net.Arcs {
		edge := figure.Edge{From: arc.Place, To: len(net.Places) + arc.Transition}
		if arc.Kind == petri.Output {
			edge.From, edge.To = edge.To, edge.From
		}
		if key := arcKeys[arc.Kind]; key.Edge != nil {
			edge.Head, used[arc.Kind] = key.Edge.Head, true
		}
		if arc.Weight != 1 {
			edge.Label = strconv.FormatInt(arc.Weight, 10)
		}
		f.Edges = append(f.Edges, edge)
	}
	for kind, key := range arcKeys {
		if used[kind] {
			f.Legend = append(f.Legend, key)
		}
	}
}

// contested holds the place and transition of each arc that is part of a conflict.
func (d *drawing) contested() map[[2]int]bool {
	arcs := map[[2]int]bool{}
	for _, conflict := range d.Analysis.Conflicts {
		for _, t := range conflict.Transitions {
			arcs[[2]int{d.place(conflict.Place), d.transition(t)}] = true
		}
	}
	return arcs
}

func (d *drawing) markConflicts(f *figure.Figure) {
	contested := d.contested()
	if len(contested) == 0 {
		return
	}
	for a, arc := range d.net.Arcs {
		fills := arc.Kind == petri.Output && d.net.Places[arc.Place].Capacity > 0
		if contested[[2]int{arc.Place, arc.Transition}] && (arc.Kind == petri.Input || fills) {
			f.Edges[a].Style = conflictStyle
			f.Nodes[arc.Place].Ink, f.Nodes[arc.Place].Bold = conflictStyle.Ink, true
		}
	}
	f.Legend = append(f.Legend, conflictKey)
}
