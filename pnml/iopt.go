package pnml

import (
	"strings"

	"github.com/antchfx/xmlquery"
)

var ioptHabits = habits{
	name:    "iopt",
	dialect: iopt,
	netType: "iopt",
	labels: labels{
		placeKind: {"comment": propertyLabel("comment", ""), "bound": propertyLabel("bound", ""), "signalOutputActions": omitIfFilled},
		transitionKind: {
			"comment": propertyLabel("comment", ""), "inputEvents": (*reader).readInputEvents,
			"outputEvents": omitIfFilled, "signalOutputActions": omitIfFilled, "signalInputGuards": (*reader).readSignalGuards,
		},
		netKind: {"input": omitIfFilled, "output": omitIfFilled, "variable": omitIfFilled},
	},
}

// readIOPTWrapper reads the <Snoopy> root that IOPT-Tools puts around <pnml>.
func (r *reader) readIOPTWrapper(root *xmlquery.Node) {
	for e := range r.scan.Children(root) {
		if e.Data == "pnml" {
			r.readFile(e)
		} else {
			r.omit(e)
		}
	}
}

func (r *reader) readInputEvents(o *object, events *xmlquery.Node) {
	var names []string
	for e := range elements(events) {
		if name := attribute(e, "idRef"); name != "" {
			names = append(names, name)
		} else {
			r.omit(e)
		}
	}
	o.label = strings.Join(names, "+")
	if len(names) > 1 {
		r.caution("transitions that need several input events at once got one event, with the names joined by +", o.id)
	}
}

func (r *reader) readSignalGuards(o *object, guards *xmlquery.Node) {
	r.setGuard(o, strings.TrimSpace(guards.InnerText()))
}
