package canvas

import "slices"

// Curve is a chain of cubic Béziers: a first point, then three for each piece.
// A straight piece has its handles on its ends.
type Curve []Point

// Polyline joins points by straight pieces.
func Polyline(points ...Point) Curve {
	c := Curve{points[0]}
	for _, p := range points[1:] {
		c = c.LineTo(p)
	}
	return c
}

// LineTo appends a straight piece.
func (c Curve) LineTo(p Point) Curve { return append(c, c.End(), p, p) }

// End is the last point.
func (c Curve) End() Point { return c[len(c)-1] }

// Reversed runs the other way.
func (c Curve) Reversed() Curve {
	reversed := slices.Clone(c)
	slices.Reverse(reversed)
	return reversed
}

func (c Curve) isStraight(at int) bool { return c[at] == c[at+1] && c[at+2] == c[at+3] }

// after is what remains, from t on, of the piece that starts at index at.
func (c Curve) after(at int, t float64) [4]Point {
	end := c[at+3]
	if c.isStraight(at) {
		p := c[at].Towards(end, t)
		return [4]Point{p, p, end, end}
	}
	a, b, d := c[at].Towards(c[at+1], t), c[at+1].Towards(c[at+2], t), c[at+2].Towards(end, t)
	bd := b.Towards(d, t)
	return [4]Point{a.Towards(b, t).Towards(bd, t), bd, d, end}
}

// Leaving drops the start of the curve, up to where it first leaves a region.
// A curve that never does stays whole.
func (c Curve) Leaving(inside func(Point) bool) Curve {
	// A loop returns to its region within one piece, so the ends do not tell.
	const probes, halvings = 8, 12
	for at := 0; at+3 < len(c); at += 3 {
		for probe := range probes {
			low, high := Times(float64(probe), 1.0/probes), Times(float64(probe+1), 1.0/probes)
			if inside(c.after(at, high)[0]) {
				continue
			}
			for range halvings {
				if middle := Times(low+high, 0.5); inside(c.after(at, middle)[0]) {
					low = middle
				} else {
					high = middle
				}
			}
			first := c.after(at, high)
			return append(first[:], c[at+4:]...)
		}
	}
	return c
}

// Flatten lists points along the curve. On bent pieces they are about step apart.
func (c Curve) Flatten(step float64) []Point {
	const mostPoints = 200
	points := []Point{c[0]}
	for at := 0; at+3 < len(c); at += 3 {
		if !c.isStraight(at) {
			reach := c[at+1].Sub(c[at]).Length() + c[at+2].Sub(c[at+1]).Length() + c[at+3].Sub(c[at+2]).Length()
			count := min(mostPoints, 2+int(reach/step))
			for i := 1; i < count; i++ {
				points = append(points, c.after(at, float64(i)/float64(count))[0])
			}
		}
		points = append(points, c[at+3])
	}
	return slices.Compact(points)
}

// Walk lists points along the curve, step apart on straight pieces too.
func (c Curve) Walk(step float64) []Point {
	line := c.Flatten(step)
	points := []Point{line[0]}
	next := step
	for i, to := range line[1:] {
		length := to.Sub(line[i]).Length()
		for ; next <= length; next += step {
			points = append(points, line[i].Towards(to, next/length))
		}
		next -= length
	}
	return points
}
