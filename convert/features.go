package convert

import (
	"slices"

	"github.com/pnsync/pnsync/pnml/petri"
)

// A feature is something that a net may have and a format may lack.
type feature int

const (
	marking feature = iota
	weight
	capacity
	readArc
	inhibitorArc
	resetArc
	stopwatchArc
	event
	silent
	name
	firingTime
	tokenAge
	priorityOrder
	finalMarking
	position
	bend
	note
	toolData
)

// features gives each feature its name, which is promised, and its words.
var features = [...]struct {
	name, plural string
	// behavioural says that events act otherwise without it.
	behavioural bool
}{
	marking:       {"marking", "initial markings", true},
	weight:        {"weight", "arc weights", true},
	capacity:      {"capacity", "capacities", true},
	readArc:       {"read-arc", "read arcs", true},
	inhibitorArc:  {"inhibitor-arc", "inhibitor arcs", true},
	resetArc:      {"reset-arc", "reset arcs", true},
	stopwatchArc:  {"stopwatch-arc", "stopwatch arcs", false},
	event:         {"event", "events", true},
	silent:        {"silent", "marks of silent transitions", false},
	name:          {"name", "names", false},
	firingTime:    {"time", "time intervals", false},
	tokenAge:      {"token-age", "time intervals other than a transition's", false},
	priorityOrder: {"priority-order", "priorities between transitions", false},
	finalMarking:  {"final-marking", "final markings", false},
	position:      {"position", "positions", false},
	bend:          {"bend", "bends of arcs", false},
	note:          {"note", "notes", false},
	toolData:      {"tool-data", "other tools' data", false},
}

var arcFeatures = [...]feature{
	petri.Read: readArc, petri.Inhibitor: inhibitorArc, petri.Reset: resetArc,
	petri.Stopwatch: stopwatchArc, petri.StopwatchInhibitor: stopwatchArc,
}

func allFeatures() []feature {
	all := make([]feature, len(features))
	for f := range all {
		all[f] = feature(f)
	}
	return all
}

// An owner is a kind of element that has details.
type owner int

const (
	ofNet owner = iota
	ofPlace
	ofTransition
	ofArc
	owners
)

// An element is the net, a node or an arc, as the nodes that stand for it in a loss.
type element struct {
	owner             owner
	place, transition int
}

const noNode = -1

var wholeNet = element{ofNet, noNode, noNode}

func placeElement(p int) element { return element{ofPlace, p, noNode} }

func transitionElement(t int) element { return element{ofTransition, noNode, t} }

func arcElement(a *petri.Arc) element { return element{ofArc, a.Place, a.Transition} }

// survey notes every feature that the net still has after rewriting, and the target lacks.
func (c *conversion) survey() {
	net := c.rewritten.Net
	c.surveyDetails(net.Details, wholeNet)
	for p := range c.source.Places {
		place, e := &net.Places[p], placeElement(p)
		c.check(place.Capacity > 0, capacity, e)
		c.check(place.Position != nil, position, e)
		c.surveyDetails(place.Details, e)
	}
	for t := range c.source.Transitions {
		transition, e := &net.Transitions[t], transitionElement(t)
		c.check(transition.Silent, silent, e)
		c.check(transition.Position != nil, position, e)
		c.surveyDetails(transition.Details, e)
		c.surveyEvent(t)
	}
	for i := range net.Arcs {
		if a := &net.Arcs[i]; a.Kind > petri.Output {
			c.check(true, arcFeatures[a.Kind], arcElement(a))
		}
	}
	c.surveyArcDetails()
	for _, p := range net.Priorities {
		c.check(true, priorityOrder, transitionElement(p.Higher))
		c.check(true, priorityOrder, transitionElement(p.Lower))
	}
	for _, m := range c.source.FinalMarkings {
		c.check(true, finalMarking, wholeNet)
		for p, tokens := range m {
			c.check(tokens > 0, finalMarking, placeElement(p))
		}
	}
	c.check(len(net.Notes) > 0, note, wholeNet)
	c.check(slices.ContainsFunc(net.Notes, func(n petri.Note) bool { return n.Position != nil }), position, wholeNet)
}

// surveyArcDetails looks at the source's arcs, as a loop keeps nothing of its read arc.
func (c *conversion) surveyArcDetails() {
	for i := range c.source.Arcs {
		if a := &c.source.Arcs[i]; a.Details != nil {
			c.surveyDetails(a.Details, arcElement(a))
		}
	}
}

func (c *conversion) surveyDetails(d *petri.Details, e element) {
	if d == nil {
		return
	}
	c.check(len(d.ToolData) > 0, toolData, e)
	c.check(len(d.Bends) > 0, bend, e)
	if limit := c.target.maxBends; limit > 0 && len(d.Bends) > limit {
		c.add(cause{features[bend].name, Changed, "kept only the first and last bend of the arcs at"}, e)
	}
	if d.Interval != nil && e.owner != ofTransition {
		c.check(true, tokenAge, e)
	} else if holds := c.target.interval; d.Interval != nil && holds != nil && !holds(*d.Interval) {
		c.add(cause{features[firingTime].name, Dropped, "dropped time intervals that are empty or not whole numbers"}, e)
	} else {
		c.check(d.Interval != nil, firingTime, e)
	}
	for i, p := range d.Properties {
		holds := c.target.properties[e.owner]
		// Formats that name their nodes have one slot for each property.
		repeated := c.names != nil && slices.ContainsFunc(d.Properties[:min(i, maxCompared)], func(q petri.Property) bool { return q.Name == p.Name })
		if holds == nil || !holds(p) || repeated {
			c.add(c.lacks(p.Name, "the property "+p.Name, false), e)
		}
	}
}

// maxCompared keeps the search for repeated properties linear. Real elements have a handful.
const maxCompared = 64

// surveyEvent notes where a transition's name in the output does not give it its event.
func (c *conversion) surveyEvent(t int) {
	net := c.rewritten.Net
	transition, listened := &net.Transitions[t], &net.Events[net.EventOf(t)]
	if c.names == nil {
		c.check(listened.Name != transition.Title() && !listened.Silent, event, transitionElement(t))
	} else {
		c.check(listened.Name != c.names.Transitions[t] || len(listened.Transitions) > 1, event, transitionElement(t))
	}
	if transition.Label != "" && transition.Label != listened.Name && c.target.name != "json" {
		c.add(c.lacks("label", "labels that are not the event", false), transitionElement(t))
	}
}
