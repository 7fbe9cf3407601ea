package convert

import "github.com/pnsync/pnsync/pnml/petri"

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
	label
	silent
	name
	netName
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
	label:         {"label", "labels that are not the event", false},
	silent:        {"silent", "marks of silent transitions", false},
	name:          {"name", "names", false},
	netName:       {"net-name", "the net's name", false},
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
