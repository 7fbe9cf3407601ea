package pnml

import (
	"cmp"
	"errors"
	"iter"
	"math"
	"strconv"
	"strings"

	"github.com/antchfx/xmlquery"

	"github.com/pnsync/pnsync/pnml/petri"
)

// attribute returns the value of an attribute by its local name, or "".
func attribute(e *xmlquery.Node, name string) string {
	value := ""
	for i := range e.Attr {
		switch a := &e.Attr[i]; {
		case a.Name.Local != name:
		case a.Name.Space == "":
			return a.Value
		case a.Name.Space == e.Prefix:
			value = a.Value
		}
	}
	return value
}

// elements yields the child elements of a filled element.
func elements(e *xmlquery.Node) iter.Seq[*xmlquery.Node] {
	return func(yield func(*xmlquery.Node) bool) {
		for c := e.FirstChild; c != nil; c = c.NextSibling {
			if c.Type == xmlquery.ElementNode && !yield(c) {
				return
			}
		}
	}
}

// child returns the first child element of that name, or nil.
func child(e *xmlquery.Node, name string) *xmlquery.Node {
	for c := range elements(e) {
		if c.Data == name {
			return c
		}
	}
	return nil
}

func previousSibling(n *xmlquery.Node) *xmlquery.Node { return n.PrevSibling }
func nextSibling(n *xmlquery.Node) *xmlquery.Node     { return n.NextSibling }

func hasNamesake(e *xmlquery.Node, step func(*xmlquery.Node) *xmlquery.Node) bool {
	for n := step(e); n != nil; n = step(n) {
		if n.Data == e.Data {
			return true
		}
	}
	return false
}

// ownText returns the trimmed text that stands directly in an element.
func ownText(e *xmlquery.Node) string {
	if c := e.FirstChild; c != nil && c.NextSibling == nil && c.Type == xmlquery.TextNode {
		return strings.TrimSpace(c.Data)
	}
	var text strings.Builder
	for c := e.FirstChild; c != nil; c = c.NextSibling {
		if c.Type == xmlquery.TextNode {
			text.WriteString(c.Data)
		}
	}
	return strings.TrimSpace(text.String())
}

// tokenGraphicsTool names the standard's own tool data, which says where tokens are drawn.
const tokenGraphicsTool = "org.pnml.tool"

// labelText returns a label's value wherever a dialect puts it: in <text>, in
// <value>, in the label itself or in its attribute. The rest counts as left out.
func (r *reader) labelText(label *xmlquery.Node) string {
	text := ""
	for c := range elements(label) {
		switch c.Data {
		case "text", "value":
			next := r.labelText(c)
			if text == "" {
				text = next
			} else if next != "" && next != text {
				r.fail(petri.CodeInvalid, c.LineNumber, "<%s> has two values, %.80q and %.80q", label.Data, text, next)
			}
		case "graphics":
			r.omitStyling(c)
		default:
			if attribute(c, "tool") == tokenGraphicsTool {
				r.noteStyling()
			} else {
				r.omit(c)
			}
		}
	}
	if text == "" {
		text = ownText(label)
	}
	if text == "" {
		text = r.attributeText(label)
	}
	return text
}

// attributeText looks for the value of an empty label among its attributes.
// One of another name may well be the value, so it is not passed over in silence.
func (r *reader) attributeText(label *xmlquery.Node) string {
	if text := cmp.Or(attribute(label, "value"), attribute(label, "text")); text != "" {
		return strings.TrimSpace(text)
	}
	for _, a := range label.Attr {
		if a.Value != "" && a.Name.Space == "" && a.Name.Local != "xmlns" {
			r.net.omitted.add(unknownAttribute, a.Name.Local, label.LineNumber)
		}
	}
	return ""
}

// number parses a count. It takes 3.0 for 3, but never rounds.
func (r *reader) number(o *object, line int, what, text string) int64 {
	n, err := strconv.ParseInt(strings.TrimSuffix(strings.TrimSpace(text), ".0"), 10, 64)
	switch {
	case n < 0:
		r.fail(petri.CodeInvalid, line, "%s has a negative %s, %.80s", o, what, text)
	case errors.Is(err, strconv.ErrRange):
		r.fail(petri.CodeInvalid, line, "%s has the %s %.80s, which is beyond the largest number, %d", o, what, text, int64(math.MaxInt64))
	case err != nil:
		r.fail(petri.CodeInvalid, line, "%s has the %s %.80q, which is not a whole number", o, what, text)
	}
	return n
}

// coordinate parses a position's number, which some locales write with a comma.
func coordinate(text string) (float64, bool) {
	x, err := strconv.ParseFloat(strings.Replace(strings.TrimSpace(text), ",", ".", 1), 64)
	return x, err == nil && !math.IsInf(x, 0) && !math.IsNaN(x)
}

// point reads two attributes as a point. A bad one is left out: it changes no behaviour.
func (r *reader) point(e *xmlquery.Node, xName, yName string) (petri.Point, bool) {
	xText, yText := attribute(e, xName), attribute(e, yName)
	x, xOK := coordinate(xText)
	y, yOK := coordinate(yText)
	if (!xOK || !yOK) && (xText != "" || yText != "") {
		r.net.omitted.add(badPosition, "", e.LineNumber)
	}
	return petri.Point{X: x, Y: y}, xOK && yOK
}

func (r *reader) position(e *xmlquery.Node, xName, yName string) *petri.Point {
	if p, ok := r.point(e, xName, yName); ok {
		return &p
	}
	return nil
}

func (r *reader) addBend(o *object, e *xmlquery.Node, xName, yName string) {
	if p, ok := r.point(e, xName, yName); ok {
		o.details.Bends = append(o.details.Bends, p)
	}
}

// isDecimal reports whether text is digits with at most one point among them.
func isDecimal(text string) bool {
	digits := strings.Replace(text, ".", "", 1)
	return digits != "" && strings.Trim(digits, "0123456789") == ""
}

func isInfinity(text string) bool {
	switch strings.ToLower(text) {
	case "inf", "infty", "infinity", "unbounded", "w", "ω", "∞":
		return true
	}
	return false
}

// sameValue reports whether two texts are the same word or number.
func sameValue(a, b string) bool {
	if strings.EqualFold(a, b) {
		return true
	}
	if !isDecimal(a) || !isDecimal(b) {
		return false
	}
	x, _ := coordinate(a)
	y, _ := coordinate(b)
	return x == y
}
