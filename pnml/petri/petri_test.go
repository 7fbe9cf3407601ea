package petri_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pnsync/pnsync/internal/nettest"
	"github.com/pnsync/pnsync/pnml/petri"
)

func TestFire(t *testing.T) {
	for _, c := range []struct {
		name, net string
		want      petri.Marking
		fired     bool
	}{
		{"each fires once, together", "p1=2 p2 p3=1; a: 2*p1 > p2; b: p2 > p1 p3; a: p3 > p1", petri.Marking{1, 1, 0}, true},
		{"once however many tokens wait", "p=5 q; a: p > q", petri.Marking{4, 1}, true},
		{"nothing enabled", "p=1 q; a: 2*p > q", petri.Marking{1, 0}, false},
		{"guards see the marking before", "p=1 q r; a: p > q; a: q > r; a: ?p !q > r", petri.Marking{0, 1, 1}, true},
		{"read arc", "p=1 q; a: ?2*p > q", petri.Marking{1, 0}, false},
		{"inhibitor below its weight", "p=1 q; a: !2*p > q", petri.Marking{1, 1}, true},
		{"inhibitor at its weight", "p=2 q; a: !2*p > q", petri.Marking{2, 0}, false},
		{"full place", "p=1 q=1/1; a: p > q", petri.Marking{1, 1}, false},
		{"capacity counts the own effect", "p=1/1 q; a: p > p q", petri.Marking{1, 1}, true},
		{"capacity counts the own reset", "p=2/2; a: ~p > p", petri.Marking{1}, true},
		{"capacity ignores others' effect", "p=1/1 q; a: p > q; a: > p", petri.Marking{0, 1}, true},
		{"reset between consuming and producing", "p=3 q; a: > 2*p; a: ~p > q; a: p > q", petri.Marking{2, 2}, true},
		{"rivals with enough tokens", "p=2 q r; a: p > q; a: p > r", petri.Marking{0, 1, 1}, true},
	} {
		net := nettest.Build(t, c.net)
		before := net.Initial()
		got, fired, err := net.Fire(before, 0)
		if err != nil || fired != c.fired || !slices.Equal(got, c.want) || !slices.Equal(before, net.Initial()) {
			t.Errorf("%s: got %v, %t, %v", c.name, got, fired, err)
		}
	}
}

func TestFireNeverPicksAWinner(t *testing.T) {
	for text, capacity := range map[string]bool{
		"p=1 s=1; a: p > q; a: s > q; a: p > r": false,
		"p=0/1; a: > p; a: > q; a: > p":         true,
	} {
		net := nettest.Build(t, text)
		_, _, err := net.Fire(net.Initial(), 0)
		conflict, ok := errors.AsType[*petri.ConflictError](err)
		if !ok || conflict.Place != 0 || conflict.Capacity != capacity || !slices.Equal(conflict.Transitions, []int{0, 2}) {
			t.Errorf("%s: got %#v", text, err)
		}
	}
}

func TestFireRefusesOverflow(t *testing.T) {
	net := nettest.Build(t, "p=9223372036854775807; a: > p")
	_, _, err := net.Fire(net.Initial(), 0)
	if failure, ok := errors.AsType[*petri.Error](err); !ok || failure.Code != petri.CodeLimit {
		t.Errorf("got %v", err)
	}
}

func TestNewMergesParallelArcs(t *testing.T) {
	net := nettest.Build(t, "a: !3*p ?p 2*p ~p ?4*p !2*p p ~p 0*q > p p")
	want := []petri.Arc{
		{Kind: petri.Input, Weight: 3}, {Kind: petri.Output, Weight: 2}, {Kind: petri.Read, Weight: 4},
		{Kind: petri.Inhibitor, Weight: 2}, {Kind: petri.Reset, Weight: 1},
	}
	if diff := cmp.Diff(want, net.Arcs); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff([]string{`dropped arcs of weight 0: "q" -> "t1"`}, net.Warnings); diff != "" {
		t.Error(diff)
	}
}

func TestArcOrderDoesNotMatter(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		net := nettest.RandomNet(t, r)
		d := net.Definition
		d.Arcs = slices.Clone(d.Arcs)
		r.Shuffle(len(d.Arcs), func(i, j int) { d.Arcs[i], d.Arcs[j] = d.Arcs[j], d.Arcs[i] })
		shuffled := nettest.New(t, d)
		if !slices.Equal(net.Arcs, shuffled.Arcs) {
			t.Fatalf("%v became %v", net.Arcs, shuffled.Arcs)
		}
		for p := range net.Places {
			want := slices.DeleteFunc(slices.Clone(net.Arcs), func(a petri.Arc) bool { return a.Place != p })
			if got := slices.Collect(shuffled.PlaceArcs(p)); !slices.Equal(got, want) {
				t.Fatalf("place %d has %v, want %v", p, got, want)
			}
		}
	}
}

func TestNewRefuses(t *testing.T) {
	for want, spoil := range map[string]func(*petri.Definition){
		`two places have the id "p"`:    func(d *petri.Definition) { d.Places[1].ID = "p" },
		"transition number 1 has no id": func(d *petri.Definition) { d.Transitions[0].ID = "" },
		"negative marking":              func(d *petri.Definition) { d.Places[0].Tokens = -1 },
		"negative capacity":             func(d *petri.Definition) { d.Places[0].Capacity = -1 },
		"number of tokens beyond":       func(d *petri.Definition) { d.Places[1].Tokens = math.MaxInt64 },
		`"t1" -> "q" has a negative`:    func(d *petri.Definition) { d.Arcs[1].Weight = -1 },
		"does not exist":                func(d *petri.Definition) { d.Arcs[0].Place = 2 },
		"no known kind":                 func(d *petri.Definition) { d.Arcs[0].Kind = 9 },
		"add up beyond":                 func(d *petri.Definition) { d.Arcs[1] = petri.Arc{Weight: math.MaxInt64} },
		"a priority joins":              func(d *petri.Definition) { d.Priorities = []petri.Priority{{Lower: 1}} },
		"covers 1 places of 2":          func(d *petri.Definition) { d.FinalMarkings = []petri.Marking{{1}} },
		`negative in place "q"`:         func(d *petri.Definition) { d.FinalMarkings = []petri.Marking{{1, -1}} },
	} {
		d := nettest.Build(t, "p=1; a: p > q").Definition
		spoil(&d)
		if _, err := petri.New(d); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEvents(t *testing.T) {
	net := nettest.New(t, petri.Definition{Transitions: []petri.Transition{
		{ID: "1", Name: "n", Label: "l", Event: "e"},
		{ID: "2", Name: "n", Label: "l"},
		{ID: "tau", Name: "n", Silent: true},
		{ID: "4", Name: "tau"},
		{ID: "e"},
	}})
	want := []petri.Event{
		{Name: "e", Transitions: []int{0, 4}}, {Name: "l", Transitions: []int{1}},
		{Name: "tau'", Transitions: []int{2}, Silent: true}, {Name: "tau", Transitions: []int{3}},
	}
	if diff := cmp.Diff(want, net.Events); diff != "" {
		t.Error(diff)
	}
	changed := net.WithEvents(func(t int) string { return map[int]string{1: "e"}[t] })
	if _, found := changed.FindEvent("l"); found || changed.EventOf(1) != 0 || net.EventOf(1) != 1 {
		t.Errorf("got %v from %v", changed.Events, net.Events)
	}
	if byID, byName := net.FindTransitions("tau"), net.FindTransitions("n"); !slices.Equal(byID, []int{2}) || len(byName) != 3 {
		t.Errorf("found %v and %v", byID, byName)
	}
}
