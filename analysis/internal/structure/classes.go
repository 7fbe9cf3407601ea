package structure

import (
	"fmt"

	"github.com/pnsync/pnsync/pnml/petri"
)

// None stands for no place or no transition.
const None = -1

// Witness is the node that settles a class. One of Place and Transition is
// None; both are where the class fails for want of a node.
type Witness struct {
	Place, Transition int
	// Reason continues a sentence that starts with the node.
	Reason string
}

// Verdict says whether a net is of a class.
type Verdict struct {
	Class   string
	Holds   bool
	Witness *Witness
}

// classes holds a search for a witness for each class. A witness proves an
// existential class, and refutes any other.
var classes = []struct {
	name        string
	existential bool
	find        func(*petri.Net) *Witness
}{
	{"ordinary", false, notOrdinary},
	{"simple_free_choice", false, ordinaryAnd(notSimpleFreeChoice)},
	{"extended_free_choice", false, ordinaryAnd(notExtendedFreeChoice)},
	{"state_machine", false, NotStateMachine},
	{"marked_graph", false, ordinaryAnd(notMarkedGraph)},
	{"connected", false, notConnected},
	{"strongly_connected", false, notStronglyConnected},
	{"source_place", true, placeWithout(petri.Output, "has no input transition")},
	{"sink_place", true, placeWithout(petri.Input, "has no output transition")},
	{"source_transition", true, transitionWithout(petri.Input, "has no input place")},
	{"sink_transition", true, transitionWithout(petri.Output, "has no output place")},
	{"loop_free", false, notLoopFree},
	{"conservative", false, notConservative},
	{"subconservative", false, notSubconservative},
	{"workflow_net", false, notWorkflow},
}

// Classify returns a verdict for every class, in linear time.
func Classify(net *petri.Net) []Verdict {
	verdicts := make([]Verdict, len(classes))
	for i, class := range classes {
		witness := class.find(net)
		verdicts[i] = Verdict{Class: class.name, Holds: (witness != nil) == class.existential, Witness: witness}
	}
	return verdicts
}

// IsStateMachine reports whether the net is ordinary, and each transition has
// one input and one output place.
func IsStateMachine(net *petri.Net) bool { return NotStateMachine(net) == nil }

// NotStateMachine returns what keeps the net from being a state machine, or nil.
func NotStateMachine(net *petri.Net) *Witness { return ordinaryAnd(notOneToOne)(net) }

// Sentence names the node and gives the reason.
func (w *Witness) Sentence(net *petri.Net) string {
	switch {
	case w.Place != None:
		return fmt.Sprintf("place %q %s", net.Places[w.Place].Title(), w.Reason)
	case w.Transition != None:
		return fmt.Sprintf("transition %q %s", net.Transitions[w.Transition].Title(), w.Reason)
	}
	return "the net " + w.Reason
}

func placeWitness(p int, reason string) *Witness {
	return &Witness{Place: p, Transition: None, Reason: reason}
}

func transitionWitness(t int, reason string) *Witness {
	return &Witness{Place: None, Transition: t, Reason: reason}
}

func ordinaryAnd(find func(*petri.Net) *Witness) func(*petri.Net) *Witness {
	return func(net *petri.Net) *Witness {
		if witness := notOrdinary(net); witness != nil {
			return witness
		}
		return find(net)
	}
}
