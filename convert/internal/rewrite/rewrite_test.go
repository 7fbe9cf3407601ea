package rewrite

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pnsync/pnsync/internal/nettest"
	"github.com/pnsync/pnsync/pnml/petri"
)

// crowdedNet has few places and events, so that arcs and transitions interfere.
func crowdedNet(t *testing.T, r *rand.Rand) *petri.Net {
	d := petri.Definition{Places: []petri.Place{{ID: "p"}, {ID: "q"}}}
	for p := range d.Places {
		d.Places[p].Tokens, d.Places[p].Capacity = r.Int64N(3), r.Int64N(4)
	}
	kinds := []petri.ArcKind{petri.Input, petri.Input, petri.Output, petri.Output, petri.Output, petri.Read, petri.Read, petri.Inhibitor, petri.Reset}
	for u := range 1 + r.IntN(3) {
		d.Transitions = append(d.Transitions, petri.Transition{ID: fmt.Sprint("t", u), Event: fmt.Sprint(r.IntN(2))})
		for range 1 + r.IntN(3) {
			d.Arcs = append(d.Arcs, petri.Arc{Place: r.IntN(2), Transition: u, Kind: kinds[r.IntN(len(kinds))], Weight: 1 + r.Int64N(2)})
		}
	}
	return nettest.New(t, d)
}

func TestRewritesKeepTheFiringRule(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	loops, complements := 0, 0
	for i := range 4000 {
		net := crowdedNet(t, r)
		wanted := Options{Loops: i%3 > 0, Complements: i%3 < 2, OwnEvents: i%4 == 0}
		result, err := Apply(net, wanted)
		if err != nil {
			t.Fatal(err)
		}
		loops, complements = loops+len(result.Looped), complements+len(result.Complemented)
		if wanted.OwnEvents {
			own := func(u int) string { return fmt.Sprint("own", u) }
			net, result.Net = net.WithEvents(own), result.Net.WithEvents(own)
		}
		compareFiring(t, net, result)
	}
	if loops < 500 || complements < 500 {
		t.Errorf("only %d loops and %d complements were tried", loops, complements)
	}
}

// compareFiring tries every event at every small marking within the capacities, and at the initial one.
func compareFiring(t *testing.T, net *petri.Net, result Result) {
	extended := func(m petri.Marking) petri.Marking {
		for _, p := range result.Complemented {
			m = append(slices.Clip(m), net.Places[p].Capacity-m[p])
		}
		return m
	}
	if !slices.Equal(result.Net.Initial(), extended(net.Initial())) {
		t.Fatalf("starts at %v, from %+v", result.Net.Initial(), net.Definition)
	}
	allowed := func(p int, tokens int64) bool {
		return net.Places[p].Capacity == 0 || tokens <= max(net.Places[p].Capacity, net.Places[p].Tokens)
	}
	for n := range int64(25) {
		m := petri.Marking{n / 5, n % 5}
		for e := 0; e < len(net.Events) && allowed(0, m[0]) && allowed(1, m[1]); e++ {
			want, wantFired, wantErr := net.Fire(m, e)
			got, fired, err := result.Net.Fire(extended(m), e)
			if (err == nil) != (wantErr == nil) || err == nil && (fired != wantFired || !slices.Equal(got, extended(want))) {
				t.Fatalf("event %d at %v gives %v (%v), want %v (%v)\n%+v\n%+v", e, m, got, err, want, wantErr, net.Definition, result.Net.Arcs)
			}
		}
	}
}
