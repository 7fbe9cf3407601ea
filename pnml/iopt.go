package pnml

import (
	"cmp"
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
	for e := range elements(events) {
		r.addInput(o, e, "idRef")
	}
}

// addInput notes the input event that an attribute of e names.
func (r *reader) addInput(o *object, e *xmlquery.Node, name string) {
	if event := attribute(e, name); event != "" {
		o.inputs = append(o.inputs, event)
	} else {
		r.omit(e)
	}
}

// ownLabel returns a transition's label, or else its input events.
func (r *reader) ownLabel(o *object) string {
	if o.label == "" && len(o.inputs) > 1 {
		r.caution("transitions that need several input events at once got one event, with the names joined by +", o.id)
	}
	return cmp.Or(o.label, strings.Join(o.inputs, "+"))
}

func (r *reader) readSignalGuards(o *object, guards *xmlquery.Node) {
	r.setGuard(o, strings.TrimSpace(guards.InnerText()))
}
