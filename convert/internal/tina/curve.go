package tina

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pnsync/pnsync/pnml/petri"
)

// MaxBends is how many points shape an .ndr edge: it is one Bézier curve.
const MaxBends = 2

// A handle is a curve's control point as seen from a node: the angle is in
// turns, anticlockwise from the east.
type handle struct{ angle, radius float64 }

// snap rounds to a thousandth of a pixel, so that points survive the trip
// through angles unchanged.
func snap(p petri.Point) petri.Point {
	// Adding 0 turns a negative zero positive.
	return petri.Point{X: math.Round(p.X*1000)/1000 + 0, Y: math.Round(p.Y*1000)/1000 + 0}
}

func (h handle) point(node petri.Point) petri.Point {
	sin, cos := math.Sincos(2 * math.Pi * h.angle)
	return snap(petri.Point{X: node.X + h.radius*cos, Y: node.Y - h.radius*sin})
}

func handleAt(node, point petri.Point) handle {
	node, point = snap(node), snap(point)
	dx, dy := point.X-node.X, node.Y-point.Y
	turns := math.Atan2(dy, dx) / (2 * math.Pi)
	return handle{angle: turns - math.Floor(turns), radius: math.Hypot(dx, dy)}
}

func bends(from, to petri.Point, first, second handle) []petri.Point {
	return slices.Compact([]petri.Point{first.point(from), second.point(to)})
}

// decimal writes a number as the editor does: with a point and no exponent.
func decimal(x float64, digits int) string {
	text := strings.TrimRight(strconv.FormatFloat(x, 'f', digits, 64), "0")
	if strings.HasSuffix(text, ".") {
		text += "0"
	}
	return text
}

func (h handle) String() string { return decimal(h.angle, 12) + " " + decimal(h.radius, 8) }

func coordinates(p *petri.Point) string {
	snapped := snap(*p)
	return decimal(snapped.X, 3) + " " + decimal(snapped.Y, 3)
}
