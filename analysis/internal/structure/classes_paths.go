package structure

import (
	"fmt"
	"slices"

	"github.com/pnsync/pnsync/pnml/petri"
)

// The classes here are settled by paths through the whole net.

func notConnected(net *petri.Net) *Witness {
	return unreached(net, bothWays, 0, "is not connected to %q")
}

func notStronglyConnected(net *petri.Net) *Witness {
	if witness := unreached(net, asDrawn, 0, "lies on no path from %q"); witness != nil {
		return witness
	}
	backwards := func(kind petri.ArcKind) (fromPlace, toPlace bool) {
		toPlace, fromPlace = asDrawn(kind)
		return fromPlace, toPlace
	}
	return unreached(net, backwards, 0, "lies on no path to %q")
}

// notWorkflow tests for one source place, one sink place, and every node on a
// path from the first to the second.
func notWorkflow(net *petri.Net) *Witness {
	sources, sinks := placesWithout(net, petri.Output), placesWithout(net, petri.Input)
	if witness := notSingle(sources, "source"); witness != nil {
		return witness
	}
	if witness := notSingle(sinks, "sink"); witness != nil {
		return witness
	}
	if witness := unreached(net, withTokens, sources[0], "lies on no path from the source %q"); witness != nil {
		return witness
	}
	return unreached(net, againstTokens, sinks[0], "lies on no path to the sink %q")
}

func notSingle(places []int, role string) *Witness {
	switch len(places) {
	case 0:
		return placeWitness(None, "has no "+role+" place")
	case 1:
		return nil
	}
	return placeWitness(places[1], "is a second "+role+" place")
}

// unreached finds a node with no path from start, whose name fills in the reason.
func unreached(net *petri.Net, follow direction, start int, reason string) *Witness {
	g := newGraph(net, follow)
	if g.nodes() == 0 {
		return nil
	}
	v, places := slices.Index(g.reach(start), false), len(net.Places)
	if v < 0 {
		return nil
	}
	if start < places {
		reason = fmt.Sprintf(reason, net.Places[start].Title())
	} else {
		reason = fmt.Sprintf(reason, net.Transitions[start-places].Title())
	}
	if v < places {
		return placeWitness(v, reason)
	}
	return transitionWitness(v-places, reason)
}
