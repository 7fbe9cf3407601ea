// Package layout gives a figure its geometry, and paints it on a canvas.
//
// Graphviz sees only the sizes of things, never their text. Labels are measured
// and placed here, the same for SVG and PNG.
package layout

import (
	"context"

	"github.com/pnsync/pnsync/convert/diagram/internal/canvas"
	"github.com/pnsync/pnsync/convert/diagram/internal/figure"
)

type (
	point = canvas.Point
	rect  = canvas.Rect
)

const (
	// A picture is meant for a column of text this wide, and a page this high.
	pageWidth, pageHeight = 900.0, 1000.0
	// mostWorkTwice is the most work at which other layouts are tried as well.
	mostWorkTwice = 400
)

// plan is one way to lay a figure out.
type plan struct {
	*figure.Figure
	nodes  []placedNode
	edges  []placedEdge
	frames []rect
	// sides ranks the sides of a node for its label.
	sides []side
	// field is set once the labels are placed.
	field *field
}

type placedNode struct {
	centre, size point
	label        label
}

type placedEdge struct {
	// curve runs from centre to centre, until clipEdges.
	curve canvas.Curve
	label label
}

// Draw lays out and paints a figure that Fits.
func Draw(ctx context.Context, f *figure.Figure) (*canvas.Canvas, error) {
	p, err := choosePlan(ctx, f)
	if err != nil {
		return nil, err
	}
	p.placeLabels()
	return p.paint(), nil
}

// Fits reports whether Draw takes a figure of this size.
func Fits(f *figure.Figure) bool {
	if f.Pinned {
		return len(f.Nodes) <= mostPinnedNodes && len(f.Edges) <= mostPinnedEdges
	}
	return len(f.Nodes) <= MostNodes && len(f.Edges) <= MostEdges && orient(f).work <= mostWork
}

func choosePlan(ctx context.Context, f *figure.Figure) (*plan, error) {
	if f.Pinned {
		return pinned(f), nil
	}
	order := orient(f)
	if f.Downward || len(f.Groups) > 0 {
		return layered(ctx, f, order, false)
	}
	best, err := layered(ctx, f, order, true)
	if err != nil || best.shrinkage() <= 1 || order.work > mostWorkTwice {
		return best, err
	}
	downward, err := layered(ctx, f, order, false)
	if err == nil && downward.shrinkage() < best.shrinkage() {
		best = downward
	}
	return best, err
}

func newPlan(f *figure.Figure) *plan {
	p := &plan{Figure: f, nodes: make([]placedNode, len(f.Nodes)), edges: make([]placedEdge, len(f.Edges))}
	for n := range f.Nodes {
		p.nodes[n] = measureNode(&f.Nodes[n])
	}
	for e, edge := range f.Edges {
		if edge.Label != "" {
			p.edges[e].label = newLabel([]figure.Line{{Text: edge.Label, Ink: edge.Ink, Small: true}}, edgeColumns)
		}
	}
	return p
}

func measureNode(node *figure.Node) placedNode {
	switch node.Shape {
	case figure.Circle:
		return placedNode{size: point{X: figure.CircleSize, Y: figure.CircleSize}, label: newLabel(node.Label, nameColumns)}
	case figure.Bar:
		return placedNode{size: point{X: figure.BarThickness, Y: figure.BarLength}, label: newLabel(node.Label, nameColumns)}
	}
	const leastWidth = 34
	text := newLabel(node.Label, boxColumns)
	size := text.size.Add(point{X: 18, Y: 12})
	size.X = max(size.X, leastWidth)
	if node.Gauge > 0 {
		size.Y += gaugeHeight
	}
	if node.Double {
		size = size.Add(point{X: 2 * doubleGap, Y: 2 * doubleGap})
	}
	return placedNode{size: size, label: text}
}

func (n *placedNode) bounds() rect { return canvas.Around(n.centre, n.size) }

// shrinkage is how many times too large the plan is for a page.
func (p *plan) shrinkage() float64 {
	var all rect
	for n, node := range p.nodes {
		if n == 0 {
			all = node.bounds()
		}
		all = all.Union(node.bounds()).Union(canvas.Around(node.centre, node.label.size))
	}
	return max(all.Size().X/pageWidth, all.Size().Y/pageHeight)
}

// clipEdges ends each edge at the outlines of its nodes.
func (p *plan) clipEdges() {
	for e, edge := range p.Edges {
		p.edges[e].curve = p.edges[e].curve.Leaving(p.covers(edge.From)).Reversed().Leaving(p.covers(edge.To)).Reversed()
	}
}

func (p *plan) covers(n int) func(point) bool {
	radius := [...]float64{figure.Box: cornerRadius, figure.Circle: figure.CircleSize / 2, figure.Bar: 0}[p.Nodes[n].Shape]
	core := p.nodes[n].bounds().Grow(-radius)
	radius += canvas.Times(p.Nodes[n].Width(), 0.5)
	return func(q point) bool {
		nearest := point{X: max(core.Min.X, min(q.X, core.Max.X)), Y: max(core.Min.Y, min(q.Y, core.Max.Y))}
		return q.Sub(nearest).Length() <= radius
	}
}

func transposed(p point) point { return point{X: p.Y, Y: p.X} }
