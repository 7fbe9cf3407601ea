package diagram

import (
	"context"
	"slices"

	"github.com/pnsync/pnsync/convert/diagram/internal/figure"
	"github.com/pnsync/pnsync/internal/phrase"
)

const (
	// mostMarkings is about as many boxes of text as a reader follows, and
	// mostMoves as many arrows.
	mostMarkings, mostMoves = 120, 250
	// mostListed and listingWork, in markings times places, take a second or two.
	mostListed, listingWork = 100_000, 5_000_000
)

func (d *drawing) reachability(ctx context.Context) (*figure.Figure, error) {
	m, err := d.explore(ctx)
	if err != nil {
		return nil, err
	}
	members := make([][]int, len(m.Components))
	for n, node := range m.Nodes {
		members[node.Component] = append(members[node.Component], n)
	}
	if len(m.Nodes) <= mostMarkings {
		if f := m.whole(members); len(f.Edges) <= mostMoves && d.fits(f) {
			return f, nil
		}
	}
	if len(members) <= mostMarkings {
		if f := m.byComponent(members); d.fits(f) {
			d.summarized(f, "the graph of %s is too large to read, so only its components are shown", phrase.Count(len(m.Nodes), "marking"))
			return f, nil
		}
	}
	return nil, tooLarge("%s in %s are too many to draw; try fewer tokens, or pnsync analyze --state-space for the figures",
		phrase.Count(len(m.Nodes), "marking"), phrase.Count(len(members), "component"))
}

func (m *markings) whole(members [][]int) *figure.Figure {
	f := m.newFigure()
	var gathered links
	for n, node := range m.Nodes {
		style := componentStyle(m.Components[node.Component])
		if len(members[node.Component]) > 1 && len(members) > 1 {
			style = figure.Style{}
		}
		f.Nodes = append(f.Nodes, box(style, plain(m.text(n))))
		for _, edge := range node.Edges {
			gathered.add(n, edge.To, edge.Event)
		}
	}
	for c, nodes := range slices.Backward(members) {
		if len(nodes) > 1 && len(members) > 1 {
			f.Groups = append(f.Groups, figure.Group{Style: componentStyle(m.Components[c]), Caption: string(m.Components[c]), Nodes: nodes})
		}
	}
	f.Edges = gathered.labelled()
	m.markInitial(f, 0, "initial marking")
	return f
}

func (m *markings) byComponent(members [][]int) *figure.Figure {
	f := m.newFigure()
	for c, nodes := range members {
		node := box(componentStyle(m.Components[c]), plain(m.text(nodes[0])))
		if len(nodes) > 1 {
			node.Label = []figure.Line{plain(phrase.Count(len(nodes), "marking")), remark("such as " + m.text(nodes[0]))}
		}
		f.Nodes = append(f.Nodes, node)
	}
	var gathered links
	for _, node := range m.Nodes {
		for _, edge := range node.Edges {
			if to := m.Nodes[edge.To].Component; to != node.Component {
				gathered.add(node.Component, to, edge.Event)
			}
		}
	}
	f.Edges, f.Downward = gathered.labelled(), true
	m.markInitial(f, m.Nodes[0].Component, "holds the initial marking")
	return f
}

func (m *markings) newFigure() *figure.Figure {
	return &figure.Figure{Title: m.drawing.title("reachability graph"), Legend: componentKeys(m.Components), Notes: m.notes()}
}

// markInitial marks node n of the figure, if the first marking is the initial one.
func (m *markings) markInitial(f *figure.Figure, n int, meaning string) {
	f.Nodes[n].Start = true
	for _, place := range m.drawing.net.Places {
		if m.Nodes[0].Marking[place.ID] != place.Tokens {
			return
		}
	}
	f.Nodes[n].Double = true
	f.Legend = append(f.Legend, boxKey(figure.Style{Double: true}, "double outline", meaning))
}
