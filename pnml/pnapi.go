package pnml

import (
	"strings"

	"github.com/antchfx/xmlquery"

	"github.com/pnsync/pnsync/pnml/petri"
)

// pnapiHabits are the open nets of service-technology.org's tools. ProM and
// Signavio borrow their <module>, in which the final markings follow the net.
var pnapiHabits = habits{
	name:    "pnapi",
	dialect: pnapi,
	labels: labels{
		transitionKind: {"receive": (*reader).readReceive, "synchronize": (*reader).readReceive, "send": (*reader).readSend},
		fileKind: {
			"module":        func(r *reader, _ *object, e *xmlquery.Node) { r.readFile(e) },
			"finalmarkings": (*reader).readTrailingMarkings,
		},
	},
}

// readReceive takes the message that a transition waits for as its event.
func (r *reader) readReceive(o *object, e *xmlquery.Node) {
	r.net.signs |= pnapi
	r.addInput(o, e, "idref")
}

func (r *reader) readSend(o *object, e *xmlquery.Node) {
	r.net.signs |= pnapi
	r.addProperty(o, petri.PropertyOutput, strings.TrimSpace(attribute(e, "idref")))
}

func (r *reader) readTrailingMarkings(_ *object, e *xmlquery.Node) {
	if r.unfinished == nil {
		r.omit(e)
		return
	}
	r.within(r.unfinished, func() { r.readFinalMarkings(&r.net.object, e) })
}
