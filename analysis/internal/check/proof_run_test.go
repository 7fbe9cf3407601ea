package check_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pnsync/pnsync/analysis/internal/check"
	"github.com/pnsync/pnsync/analysis/internal/query"
	"github.com/pnsync/pnsync/analysis/internal/querytest"
	"github.com/pnsync/pnsync/internal/nettest"
	"github.com/pnsync/pnsync/pnml/petri"
)

func TestRunFollowsTheFiringRule(t *testing.T) {
	for seed := range 1500 {
		r := rand.New(rand.NewPCG(uint64(seed), 11))
		c := querytest.Composed(t, r)
		if seed%5 == 0 {
			c = querytest.Crowded(t, r, 2+r.IntN(4), 300)
		}
		c.Markings = c.Markings[r.IntN(len(c.Markings)):][:1]
		word := querytest.RandomWord(r, c.Net, 200)
		if got, _ := check.Run(t.Context(), c.Net, c.Markings[0], word, math.MaxInt64); !slices.Equal(got, c.Send(t, word)[0]) {
			t.Fatalf("%v takes %v to %v: %v", word, c.Markings[0], got, c)
		}
	}
}

func TestRunStopsAtACapacityAndAtItsBudget(t *testing.T) {
	net := nettest.Build(t, "p=0/1000000000000 q=0; a: p > 3*p q")
	word := query.Word{{Events: []int{0}, Repeat: 1e15}}
	if got, _ := check.Run(t.Context(), net, petri.Marking{1, 0}, word, 1e6); !slices.Equal(got, petri.Marking{1e12 - 1, 5e11 - 1}) {
		t.Errorf("got %v", got)
	}
	if got, _ := check.Run(t.Context(), net, petri.Marking{1, 0}, word, 1); got != nil {
		t.Errorf("got %v with no budget", got)
	}
}

// Blocks that touch few of many places are followed on those alone.
func TestProofsOfSmallBlocksInLargeMachines(t *testing.T) {
	emptied := 0
	for seed := range 300 {
		r := rand.New(rand.NewPCG(uint64(seed), 12))
		const places = 12
		var d petri.Definition
		for p := range places {
			name := string(rune('a' + p))
			d.Places = append(d.Places, petri.Place{ID: name})
			d.Transitions = append(d.Transitions, petri.Transition{ID: "t" + name, Event: string(rune('A' + r.IntN(places)))})
			d.Arcs = append(d.Arcs, petri.Arc{Place: p, Transition: p, Kind: petri.Input, Weight: 1},
				petri.Arc{Place: r.IntN(places), Transition: p, Kind: petri.Output, Weight: 1})
		}
		c := querytest.Placements(t, nettest.New(t, d), 2)
		word := slices.Concat(querytest.RandomWord(r, c.Net, 4), querytest.RandomWord(r, c.Net, 4))
		for i := range word {
			word[i].Events, word[i].Repeat = word[i].Events[:min(len(word[i].Events), 1+r.IntN(2))], word[i].Repeat+r.Int64N(3)
		}
		boundsHold(t, c, word)
		if _, most, _ := check.Prove(t.Context(), &c.Question, word, nil); slices.Contains(most, 0) {
			emptied++
		}
	}
	if emptied < 200 {
		t.Errorf("only %d words were shown to empty a place", emptied)
	}
}
