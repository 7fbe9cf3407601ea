package structure

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pnsync/pnsync/internal/nettest"
	"github.com/pnsync/pnsync/pnml/petri"
)

// closure says whether tokens can flow from one place to another within the set.
func closure(net *petri.Net, within func(p int) bool) [][]bool {
	reach := make([][]bool, len(net.Places))
	for p := range reach {
		reach[p] = make([]bool, len(reach))
		reach[p][p] = true
	}
	for t := range net.Transitions {
		for _, in := range net.ArcsOfKind(t, petri.Input) {
			for _, out := range net.ArcsOfKind(t, petri.Output) {
				if within(in.Place) && within(out.Place) {
					reach[in.Place][out.Place] = true
				}
			}
		}
	}
	for via := range reach {
		for p := range reach {
			for q := range reach {
				reach[p][q] = reach[p][q] || reach[p][via] && reach[via][q]
			}
		}
	}
	return reach
}

func TestComponentsMatchClosure(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		net := nettest.RandomNet(t, r)
		reach := closure(net, func(int) bool { return true })
		var level func(p int) int
		level = func(p int) (longest int) {
			for q := range reach {
				if reach[p][q] && !reach[q][p] {
					longest = max(longest, level(q)+1)
				}
			}
			return longest
		}
		components, err := Components(t.Context(), net)
		if err != nil {
			t.Fatal(err)
		}
		listed := 0
		for _, c := range components {
			listed += len(c.Places)
			first := c.Places[0]
			for q := range reach {
				if slices.Contains(c.Places, q) != (reach[first][q] && reach[q][first]) || c.Level != level(first) {
					t.Fatalf("wrong component %v of %v", c, net.Arcs)
				}
			}
		}
		if listed != len(net.Places) {
			t.Fatalf("%v misses places of %v", components, net.Arcs)
		}
	}
}

func isSubnet(net *petri.Net, set uint) bool {
	within := func(p int) bool { return set>>p&1 == 1 }
	for t := range net.Transitions {
		var weights [petri.Reset + 1]int64
		for _, a := range net.TransitionArcs(t) {
			if within(a.Place) {
				weights[a.Kind] += a.Weight
			}
		}
		if weights[petri.Input] != weights[petri.Output] || weights[petri.Input] > 1 || weights[petri.Reset] > 0 {
			return false
		}
	}
	for p, row := range closure(net, within) {
		for q, reached := range row {
			if within(p) && within(q) && !reached {
				return false
			}
		}
	}
	return true
}

// overlaidMachines draws nets in which overlapping subnets and near misses are common.
func overlaidMachines(t *testing.T, r *rand.Rand) *petri.Net {
	var d petri.Definition
	for tr := range 2 + r.IntN(4) {
		d.Transitions = append(d.Transitions, petri.Transition{ID: fmt.Sprint(tr)})
	}
	for p := range 3 + r.IntN(7) {
		d.Places = append(d.Places, petri.Place{ID: fmt.Sprint(p)})
		for _, kind := range []petri.ArcKind{petri.Input, petri.Output} {
			for _, tr := range r.Perm(len(d.Transitions))[:1+r.IntN(4)/3] {
				d.Arcs = append(d.Arcs, petri.Arc{Place: p, Transition: tr, Kind: kind, Weight: 1})
			}
		}
	}
	return nettest.New(t, d)
}

func TestCoverMatchesAllSubsets(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for i := range 4000 {
		net := overlaidMachines(t, r)
		if i%3 == 0 {
			net = nettest.RandomNet(t, r)
		}
		var want, got uint
		for set := range uint(1) << len(net.Places) {
			if isSubnet(net, set) {
				want |= set
			}
		}
		covering := Cover(t.Context(), net)
		for _, subnet := range covering.Subnets {
			var set uint
			for _, p := range subnet.Places {
				set |= 1 << p
			}
			if got |= set; !isSubnet(net, set) {
				t.Fatalf("%v is no subnet of %v", subnet, net.Arcs)
			}
		}
		if got != want || !covering.Complete || slices.ContainsFunc(covering.Uncovered, func(p int) bool { return want>>p&1 == 1 }) {
			t.Fatalf("covered %b, want %b: %+v of %v", got, want, covering, net.Arcs)
		}
	}
}

func TestCoverAdmitsAnEndedBudget(t *testing.T) {
	covering := CoverWithin(t.Context(), nettest.Build(t, "a: p > q; b: q > p"), -1)
	if covering.Complete || len(covering.Uncovered) != 2 {
		t.Errorf("got %+v", covering)
	}
}

func TestConflicts(t *testing.T) {
	for text, want := range map[string][]Conflict{
		"a: p > q; b: p > q; a: q > p":  nil,
		"a: ?p > q; a: p > q":           nil,
		"a: p > q; b: p > q; a: p > r":  {{Place: 0, Event: 0, Transitions: []int{0, 2}}},
		"q=0/1; a: p > q; a: r > q":     {{Place: 0, Event: 0, Transitions: []int{0, 1}}},
		"p=1/2; a: p > p; a: p > p  q ": {{Place: 0, Event: 0, Transitions: []int{0, 1}}},
	} {
		if diff := cmp.Diff(want, Conflicts(nettest.Build(t, text))); diff != "" {
			t.Errorf("%s: %s", text, diff)
		}
	}
}

func TestWitnesses(t *testing.T) {
	for _, c := range []struct{ net, class, want string }{
		{"a: p > q", "workflow_net", "holds"},
		{"a: p > q; b: q > p", "workflow_net", "the net has no source place"},
		{"a: p > q r", "workflow_net", `place "r" is a second sink place`},
		{"a: p > q; b: r > r", "workflow_net", `place "r" lies on no path from the source "p"`},
		{"a: p !r > q", "state_machine", `transition "t1" has an inhibitor arc`},
		{"a: p ~r > q", "conservative", `transition "t1" has a reset arc`},
		{"a: p ~r > q", "subconservative", "holds"},
		{"a: p q > r; b: p q > r", "extended_free_choice", "holds"},
		{"a: p q > r; b: p q > r", "simple_free_choice", `transition "t1" shares the input place "p" and has another`},
		{"a: 9223372036854775807*p 9223372036854775807*q 3*s > r", "conservative", `transition "t1" consumes 18446744073709551617 and produces 1`},
		{"a: p > q; r", "connected", `place "r" is not connected to "p"`},
		{"a: > ", "strongly_connected", "holds"},
	} {
		net := nettest.Build(t, c.net)
		verdicts := Classify(net)
		verdict, got := verdicts[slices.IndexFunc(verdicts, func(v Verdict) bool { return v.Class == c.class })], "holds"
		if !verdict.Holds {
			got = verdict.Witness.Sentence(net)
		}
		if got != c.want {
			t.Errorf("%s of %s: %s, want %s", c.class, c.net, got, c.want)
		}
	}
}

func TestCoverOfASharedLockTakesLinearWork(t *testing.T) {
	const processes = 2000
	text := ""
	for i := range processes {
		text += fmt.Sprintf("a: idle%[1]d lock > busy%[1]d; b: busy%[1]d > idle%[1]d lock;", i)
	}
	covering := CoverWithin(t.Context(), nettest.Build(t, text), 500*processes)
	if !covering.Complete || covering.Uncovered != nil || len(covering.Subnets) != processes+1 {
		t.Errorf("complete %t with %d subnets, %d places uncovered", covering.Complete, len(covering.Subnets), len(covering.Uncovered))
	}
}
