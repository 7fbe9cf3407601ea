// Package figure describes a picture as a graph with no geometry, and writes it
// in the languages of programs that lay graphs out: DOT and Mermaid.
package figure

import (
	"fmt"
	"slices"

	"github.com/pnsync/pnsync/pnml/petri"
)

// Figure is a directed graph with all that a reader is to see of it.
type Figure struct {
	// Title describes the picture to those who cannot see it.
	Title  string
	Nodes  []Node
	Edges  []Edge
	Groups []Group
	Legend []Key
	// Notes are printed under the legend.
	Notes []string
	// Downward asks that edges run from top to bottom, as they do with Groups.
	Downward bool
	// Column says that the boxes stand one under another, so all get one large width.
	Column bool
	// Pinned says that every node has a Position, and is to stay there.
	Pinned bool
}

// Shape is the outline of a node.
type Shape uint8

// The shapes. A Box holds its label; the others have it beside them.
const (
	Box Shape = iota
	Circle
	Bar
)

// The sizes of shapes and text, in points.
const (
	CircleSize   = 32.0
	BarLength    = 32.0
	BarThickness = 8.0
	FontSize     = 13.0
	SmallSize    = 11.0
)

// MostDots is the most tokens that are counted at a glance; more are a number.
const MostDots = 5

// Node is a place, a transition or a box of text.
type Node struct {
	Shape Shape
	Style
	Label  []Line
	Tokens int64
	// Start marks where reading begins, so the layout puts it first.
	Start bool
	// Gauge, from 0 to 1, is drawn as a bar along the bottom of a Box.
	Gauge    float64
	Position petri.Point
	// Index is the number of a Circle's place or of a Bar's event, for scripts.
	Index int
}

// Line is a paragraph of a label.
type Line struct {
	Text  string
	Ink   Color
	Small bool
}

// Style is how a node, an edge or a group is drawn. Its zero value is a thin
// black line around nothing.
type Style struct {
	Ink, Fill            Color
	Dashed, Bold, Double bool
}

// Head is the end of an edge.
type Head uint8

// The heads.
const (
	Arrow Head = iota
	DoubleArrow
	Dot
	Ring
	Square
	HollowSquare
)

// Edge joins two nodes, given by index.
type Edge struct {
	From, To int
	Style
	Head  Head
	Label string
	// Bends are inner points, in a Pinned figure.
	Bends []petri.Point
}

// Group is a frame around nodes. No node is in two.
type Group struct {
	Style
	Caption string
	Nodes   []int
}

// CaptionBelow says that no edge leaves the group. Edges run downwards, so a
// caption is then out of their way at the bottom.
func (f *Figure) CaptionBelow(group Group) bool {
	return !slices.ContainsFunc(f.Edges, func(edge Edge) bool {
		return slices.Contains(group.Nodes, edge.From) && !slices.Contains(group.Nodes, edge.To)
	})
}

// Key is an entry of the legend. It shows its Node, or else its Edge.
type Key struct {
	Node *Node
	Edge *Edge
	// Look describes the sample, for formats that cannot draw one.
	Look    string
	Meaning string
}

// Color is 0xRRGGBB. As a Fill, 0 is none.
type Color uint32

// Neutral colours.
const (
	Black Color = 0
	White Color = 0xffffff
)

func (c Color) String() string { return fmt.Sprintf("#%06x", uint32(c)) }

// Width is the width of the style's line, in points.
func (s Style) Width() float64 {
	if s.Bold {
		return 2.25
	}
	return 1
}

// Inside is the colour within a node. A Bar is solid unless it has a Fill.
func (n *Node) Inside() Color {
	switch {
	case n.Fill != 0:
		return n.Fill
	case n.Shape == Bar:
		return n.Ink
	}
	return White
}

// footnotes are the legend and the notes as plain lines.
func (f *Figure) footnotes() []string {
	var lines []string
	for _, key := range f.Legend {
		lines = append(lines, Wrap(key.Look+": "+key.Meaning, sourceColumns)...)
	}
	for _, note := range f.Notes {
		lines = append(lines, Wrap(note, sourceColumns)...)
	}
	return lines
}
