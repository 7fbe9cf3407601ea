package structure

import (
	"encoding/binary"
	"fmt"
	"math/big"

	"github.com/pnsync/pnsync/pnml/petri"
)

// The classes here are settled by one node and its neighbours.

func notOrdinary(net *petri.Net) *Witness {
	for _, a := range net.Arcs {
		switch {
		case a.Kind > petri.Reset:
		case a.Kind == petri.Inhibitor:
			return transitionWitness(a.Transition, "has an inhibitor arc")
		case a.Kind > petri.Output:
			return transitionWitness(a.Transition, fmt.Sprintf("has a %s arc", a.Kind))
		case a.Weight != 1:
			return transitionWitness(a.Transition, fmt.Sprintf("has an arc of weight %d", a.Weight))
		}
	}
	return nil
}

func degree(net *petri.Net, p int, kind petri.ArcKind) (count int) {
	for a := range net.PlaceArcs(p) {
		if a.Kind == kind {
			count++
		}
	}
	return count
}

func notSimpleFreeChoice(net *petri.Net) *Witness {
	for p := range net.Places {
		if degree(net, p, petri.Input) < 2 {
			continue
		}
		for a := range net.PlaceArcs(p) {
			if a.Kind == petri.Input && len(net.ArcsOfKind(a.Transition, petri.Input)) > 1 {
				return transitionWitness(a.Transition, fmt.Sprintf("shares the input place %q and has another", net.Places[p].Title()))
			}
		}
	}
	return nil
}

func notExtendedFreeChoice(net *petri.Net) *Witness {
	// A transition stands for all with its inputs, so no two are compared arc by arc.
	firstWithInputs := map[string]int{}
	consumer := map[int]int{}
	var key []byte
	for t := range net.Transitions {
		inputs := net.ArcsOfKind(t, petri.Input)
		key = key[:0]
		for _, a := range inputs {
			key = binary.AppendUvarint(key, uint64(a.Place))
		}
		if _, known := firstWithInputs[string(key)]; known {
			continue
		}
		firstWithInputs[string(key)] = t
		for _, a := range inputs {
			if other, shared := consumer[a.Place]; shared {
				return transitionWitness(t, fmt.Sprintf("shares the input place %q with %q, whose input places differ",
					net.Places[a.Place].Title(), net.Transitions[other].Title()))
			}
			consumer[a.Place] = t
		}
	}
	return nil
}

func notOneToOne(net *petri.Net) *Witness {
	for t := range net.Transitions {
		if in, out := len(net.ArcsOfKind(t, petri.Input)), len(net.ArcsOfKind(t, petri.Output)); in != 1 || out != 1 {
			return transitionWitness(t, neighbours(in, out, "place"))
		}
	}
	return nil
}

func notMarkedGraph(net *petri.Net) *Witness {
	for p := range net.Places {
		if in, out := degree(net, p, petri.Output), degree(net, p, petri.Input); in != 1 || out != 1 {
			return placeWitness(p, neighbours(in, out, "transition"))
		}
	}
	return nil
}

func neighbours(in, out int, noun string) string {
	if in != 1 {
		return fmt.Sprintf("has %d input %ss", in, noun)
	}
	return fmt.Sprintf("has %d output %ss", out, noun)
}

func placeWithout(kind petri.ArcKind, reason string) func(*petri.Net) *Witness {
	return func(net *petri.Net) *Witness {
		if places := placesWithout(net, kind); len(places) > 0 {
			return placeWitness(places[0], reason)
		}
		return nil
	}
}

func placesWithout(net *petri.Net, kind petri.ArcKind) (places []int) {
	for p := range net.Places {
		if degree(net, p, kind) == 0 {
			places = append(places, p)
		}
	}
	return places
}

func transitionWithout(kind petri.ArcKind, reason string) func(*petri.Net) *Witness {
	return func(net *petri.Net) *Witness {
		for t := range net.Transitions {
			if len(net.ArcsOfKind(t, kind)) == 0 {
				return transitionWitness(t, reason)
			}
		}
		return nil
	}
}

func notLoopFree(net *petri.Net) *Witness {
	for p := range net.Places {
		consumer := None
		for a := range net.PlaceArcs(p) {
			if a.Kind == petri.Input {
				consumer = a.Transition
			} else if a.Kind == petri.Output && a.Transition == consumer {
				return transitionWitness(consumer, fmt.Sprintf("has %q as both input and output", net.Places[p].Title()))
			}
		}
	}
	return nil
}

func notConservative(net *petri.Net) *Witness {
	for t := range net.Transitions {
		if len(net.ArcsOfKind(t, petri.Reset)) > 0 {
			return transitionWitness(t, "has a reset arc")
		}
	}
	return unbalanced(net, func(gain int) bool { return gain != 0 })
}

func notSubconservative(net *petri.Net) *Witness {
	return unbalanced(net, func(gain int) bool { return gain > 0 })
}

// unbalanced finds a transition by the sign of its gain in tokens. The sums of
// weights can exceed an int64.
func unbalanced(net *petri.Net, breaks func(gain int) bool) *Witness {
	var consumed, produced, weight big.Int
	sum := func(total *big.Int, arcs []petri.Arc) *big.Int {
		total.SetInt64(0)
		for _, a := range arcs {
			total.Add(total, weight.SetInt64(a.Weight))
		}
		return total
	}
	for t := range net.Transitions {
		if breaks(sum(&produced, net.ArcsOfKind(t, petri.Output)).Cmp(sum(&consumed, net.ArcsOfKind(t, petri.Input)))) {
			return transitionWitness(t, fmt.Sprintf("consumes %s and produces %s", &consumed, &produced))
		}
	}
	return nil
}
