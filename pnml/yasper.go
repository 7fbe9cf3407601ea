package pnml

import (
	"strings"

	"github.com/antchfx/xmlquery"
)

// yasperHabits is short, since the reader takes arcs that are not ordinary in
// either direction, and parallel arcs add up in every net.
var yasperHabits = habits{
	name:     "yasper",
	dialect:  yasper,
	netType:  "yasper.org",
	tool:     "Yasper",
	labels:   labels{transitionKind: {"type": (*reader).readTransitionType}},
	arcTypes: map[string]arcRole{"biflow": {bothWays: true}},
}

func (r *reader) readTransitionType(o *object, e *xmlquery.Node) {
	name := r.labelText(e)
	propertyAttribute("type", "AND")(r, o, name)
	if strings.EqualFold(name, "XOR") {
		r.caution("XOR transitions were read as ordinary ones, which use all their arcs and not one of each side", o.id)
	}
}
