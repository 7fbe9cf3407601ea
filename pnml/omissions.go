package pnml

import (
	"fmt"
	"slices"
	"strings"

	"github.com/antchfx/xmlquery"
)

// maxMentions keeps a warning about thousands of things to one readable line.
const maxMentions = 8

// The forms in which something that was left out is named.
const (
	unknownElement   = "<%.40s>"
	unknownAttribute = "the attribute %.40s"
	strayText        = "stray text"
	badPosition      = "a position that is no number"
)

// cosmetics is a set of the things that change only how a net looks in its editor.
type cosmetics uint8

const (
	styling cosmetics = 1 << iota
	pageStructure
	pageNames
)

func (c cosmetics) String() string {
	var parts []string
	for i, words := range []string{"styling (label offsets, sizes, colours or the like)", "the division into pages", "page names"} {
		if c&(1<<i) != 0 {
			parts = append(parts, words)
		}
	}
	if parts == nil {
		return ""
	}
	return "left out of the drawing: " + strings.Join(parts, ", ")
}

type omission struct {
	form, name string
	line       int // of the first
}

// omissions lists each kind of thing that a net cannot keep, for one warning.
type omissions struct {
	items []omission
	more  bool
}

func (o *omissions) add(form, name string, line int) {
	switch {
	case slices.ContainsFunc(o.items, func(item omission) bool { return item.name == name && item.form == form }):
	case name != "" && len(o.items) >= maxMentions:
		o.more = true
	default:
		o.items = append(o.items, omission{form, name, line})
	}
}

func (o *omissions) String() string {
	if len(o.items) == 0 {
		return ""
	}
	parts := make([]string, len(o.items))
	for i, item := range o.items {
		parts[i] = item.form
		if item.name != "" {
			parts[i] = fmt.Sprintf(item.form, item.name)
		}
		parts[i] += fmt.Sprintf(" (line %d)", item.line)
	}
	if o.more {
		parts = append(parts, "and more")
	}
	return "left out on reading: " + strings.Join(parts, ", ")
}

func (r *reader) omit(e *xmlquery.Node) { r.net.omitted.add(unknownElement, e.Data, e.LineNumber) }

func (r *reader) noteStyling() { r.net.cosmetics |= styling }

// omitStyling passes over a label's graphics.
func (r *reader) omitStyling(graphics *xmlquery.Node) {
	for e := range elements(graphics) {
		r.omitStyle(e)
	}
}

// omitStyle passes over one child of a graphics element. An offset that tools
// write when the user moved nothing is no loss.
func (r *reader) omitStyle(e *xmlquery.Node) {
	if r.net.cosmetics&styling != 0 {
		return
	}
	if e.Data == "offset" {
		x, _ := coordinate(attribute(e, "x"))
		y, _ := coordinate(attribute(e, "y"))
		if x == 0 && y == 0 || x == pipeNameX && y == pipeNameY {
			return
		}
	}
	if len(e.Attr) > 0 || e.FirstChild != nil {
		r.noteStyling()
	}
}

// caution is a warning about how some nodes were understood.
type caution struct {
	what  string
	first []string
	count int
}

func (r *reader) caution(what, node string) {
	d := r.net
	i := slices.IndexFunc(d.cautions, func(c caution) bool { return c.what == what })
	if i < 0 {
		i, d.cautions = len(d.cautions), append(d.cautions, caution{what: what})
	}
	c := &d.cautions[i]
	if c.count++; c.count <= maxMentions {
		c.first = append(c.first, node)
	}
}

func (c caution) String() string {
	warning := c.what + ": " + strings.Join(c.first, ", ")
	if c.count > maxMentions {
		warning += fmt.Sprintf(" and %d more", c.count-maxMentions)
	}
	return warning
}
