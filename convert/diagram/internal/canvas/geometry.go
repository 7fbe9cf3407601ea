package canvas

import "math"

// Point is a position in points, with y growing downwards.
type Point struct{ X, Y float64 }

// Times rounds a product before it is used. Some processors would otherwise fuse
// it with a following sum, and pictures would differ in their last digits.
func Times(a, b float64) float64 { return float64(a * b) }

// Add returns p+q.
func (p Point) Add(q Point) Point { return Point{p.X + q.X, p.Y + q.Y} }

// Sub returns p-q.
func (p Point) Sub(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

// Scale returns k·p.
func (p Point) Scale(k float64) Point { return Point{Times(p.X, k), Times(p.Y, k)} }

// Dot is the scalar product.
func (p Point) Dot(q Point) float64 { return Times(p.X, q.X) + Times(p.Y, q.Y) }

// Length is the distance from the origin.
func (p Point) Length() float64 { return math.Sqrt(p.Dot(p)) }

// Normal is p turned by a right angle.
func (p Point) Normal() Point { return Point{p.Y, -p.X} }

// Towards is the point that lies the share t of the way to q.
func (p Point) Towards(q Point, t float64) Point { return p.Add(q.Sub(p).Scale(t)) }

// Unit has p's direction and length 1. The origin gives the x axis.
func (p Point) Unit() Point {
	if length := p.Length(); length > 0 {
		return p.Scale(1 / length)
	}
	return Point{X: 1}
}

// Rect is an upright rectangle.
type Rect struct{ Min, Max Point }

// Around is the rectangle of that centre and size.
func Around(centre, size Point) Rect {
	return Rect{centre.Sub(size.Scale(0.5)), centre.Add(size.Scale(0.5))}
}

// Size is the width and height.
func (r Rect) Size() Point { return r.Max.Sub(r.Min) }

// Grow adds a margin on all sides.
func (r Rect) Grow(by float64) Rect { return Rect{r.Min.Sub(Point{by, by}), r.Max.Add(Point{by, by})} }

// Union is the least rectangle that holds both.
func (r Rect) Union(s Rect) Rect {
	return Rect{Point{min(r.Min.X, s.Min.X), min(r.Min.Y, s.Min.Y)}, Point{max(r.Max.X, s.Max.X), max(r.Max.Y, s.Max.Y)}}
}

// Holds reports whether p lies within.
func (r Rect) Holds(p Point) bool {
	return r.Min.X <= p.X && p.X <= r.Max.X && r.Min.Y <= p.Y && p.Y <= r.Max.Y
}

// Overlap is the area that both cover.
func (r Rect) Overlap(s Rect) float64 {
	return Times(max(0, min(r.Max.X, s.Max.X)-max(r.Min.X, s.Min.X)), max(0, min(r.Max.Y, s.Max.Y)-max(r.Min.Y, s.Min.Y)))
}

// Outline is the rectangle as a closed curve, with corners of that radius.
func (r Rect) Outline(radius float64) Curve {
	corners := []Point{r.Min, {r.Max.X, r.Min.Y}, r.Max, {r.Min.X, r.Max.Y}, r.Min}
	if radius == 0 {
		return Polyline(corners...)
	}
	// A cubic with its handles this far along the tangents is a quarter circle.
	const handle = 0.5523
	c := Curve{r.Min.Add(Point{X: radius})}
	for i, corner := range corners[1:] {
		along := corner.Sub(corners[i]).Unit().Scale(radius)
		from, to := corner.Sub(along), corner.Sub(along.Normal())
		c = append(c.LineTo(from), from.Towards(corner, handle), to.Towards(corner, handle), to)
	}
	return c
}
