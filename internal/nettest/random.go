package nettest

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/pnsync/pnsync/pnml/petri"
)

func emptyPlaces(count int) petri.Definition {
	var d petri.Definition
	for p := range count {
		d.Places = append(d.Places, petri.Place{ID: fmt.Sprint("p", p+1)})
	}
	return d
}

func addTransition(d *petri.Definition, event int) int {
	d.Transitions = append(d.Transitions, petri.Transition{ID: fmt.Sprint("t", len(d.Transitions)+1), Event: fmt.Sprint("e", event+1)})
	return len(d.Transitions) - 1
}

// RandomMachine draws a deterministic state machine, strongly connected or not,
// with its tokens in the first place.
func RandomMachine(tb testing.TB, r *rand.Rand, places, events int, tokens int64) *petri.Net {
	tb.Helper()
	d := emptyPlaces(places)
	d.Places[0].Tokens = tokens
	density := 0.4 + 0.6*r.Float64()
	for p := range places {
		for event := range events {
			if r.Float64() < density {
				t := addTransition(&d, event)
				d.Arcs = append(d.Arcs,
					petri.Arc{Place: p, Transition: t, Kind: petri.Input, Weight: 1},
					petri.Arc{Place: r.IntN(places), Transition: t, Kind: petri.Output, Weight: 1})
			}
		}
	}
	return New(tb, d)
}

// RandomNet draws a small net with weights, capacities, shared events and every
// arc kind that firing knows. It may be unbounded or nondeterministic.
func RandomNet(tb testing.TB, r *rand.Rand) *petri.Net {
	tb.Helper()
	d := emptyPlaces(2 + r.IntN(5))
	for p := range d.Places {
		d.Places[p].Tokens = r.Int64N(3)
		if r.IntN(6) == 0 {
			d.Places[p].Capacity = d.Places[p].Tokens + 1 + r.Int64N(2)
		}
	}
	transitions := 2 + r.IntN(6)
	events := transitions/2 + r.IntN(2*transitions)
	for range transitions {
		t := addTransition(&d, r.IntN(events))
		add := func(kind petri.ArcKind) {
			d.Arcs = append(d.Arcs, petri.Arc{Place: r.IntN(len(d.Places)), Transition: t, Kind: kind, Weight: 1 + int64(r.IntN(8)/7)})
		}
		for range 1 + r.IntN(4)/3 {
			add(petri.Input)
			add(petri.Output)
		}
		if r.IntN(3) == 0 {
			add(petri.ArcKind(r.IntN(int(petri.Reset) + 1)))
		}
	}
	return New(tb, d)
}
