// Package naming chooses what nodes and events are called in formats that give
// each of them one name.
package naming

import (
	"cmp"

	"github.com/pnsync/pnsync/internal/distinct"
	"github.com/pnsync/pnsync/pnml/petri"
)

// Names are the names in the output, by index.
type Names struct {
	Places, Transitions []string
	// Net is empty where the net has no name, or the format no place for one.
	Net string
	// Events is nil where the format has no place for events.
	Events []string
}

// Rule says which names a format allows. Its functions return a name that is
// allowed as it is, and else a like one that is.
type Rule struct {
	Node func(string) string
	// Event and Net are nil where the format has no place for such a name.
	Event, Net func(string) string
	// Shared says that a place and a transition may not have the same name.
	Shared bool
}

// Apply names each node by its title. Titles that are allowed go to their
// first bearers, so naming the output again changes nothing.
func (r Rule) Apply(net *petri.Net) (*Names, error) {
	places := len(net.Places)
	nodes := make([]string, places+len(net.Transitions))
	for p := range net.Places {
		nodes[p] = net.Places[p].Title()
	}
	for t := range net.Transitions {
		nodes[places+t] = net.Transitions[t].Title()
	}
	names := &Names{Places: nodes[:places:places], Transitions: nodes[places:]}
	if r.Shared {
		distinct.Names(nodes, r.Node)
	} else {
		distinct.Names(names.Places, r.Node)
		distinct.Names(names.Transitions, r.Node)
	}
	if r.Net != nil {
		names.Net = r.Net(cmp.Or(net.Name, net.ID))
	}
	if r.Event != nil {
		names.Events = make([]string, len(net.Events))
		for e := range net.Events {
			names.Events[e] = net.Events[e].Name
		}
		distinct.Names(names.Events, r.Event)
	}
	return names, nil
}

// Label returns the label that gives transition t its event, or "" where its
// name does that and it had no label.
func (n *Names) Label(net *petri.Net, t int) string {
	event := n.Events[net.EventOf(t)]
	if event == n.Transitions[t] && net.Transitions[t].Label != event {
		return ""
	}
	return event
}
