package analysis_test

import (
	"maps"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pnsync/pnsync/analysis"
	"github.com/pnsync/pnsync/internal/nettest"
	"github.com/pnsync/pnsync/pnml/petri"
)

func paperNet(t *testing.T, name string) *petri.Net {
	return readNet(t, "../fixtures/paper/"+name+".pnml")
}

func sync(t *testing.T, net *petri.Net, o analysis.SyncOptions) *analysis.Synchronization {
	t.Helper()
	result, err := analysis.Sync(t.Context(), net, o)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func verify(t *testing.T, net *petri.Net, text string, q analysis.Question) *analysis.Verification {
	t.Helper()
	sequence, err := analysis.ParseSequence(text)
	if err != nil {
		t.Fatal(err)
	}
	result, err := analysis.Verify(t.Context(), net, sequence, analysis.VerifyOptions{Question: q})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func wantEqual(t *testing.T, want, got any) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestWeightedExample(t *testing.T) {
	net := paperNet(t, "weighted")
	graph, err := analysis.Reachability(t.Context(), net, analysis.Question{}, analysis.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, &analysis.Graph{
		Nodes: []analysis.GraphNode{
			{Marking: analysis.Marking{"p1": 2}, Edges: []analysis.GraphEdge{{Event: "e1", To: 1}}},
			{Marking: analysis.Marking{"p2": 1}, Edges: []analysis.GraphEdge{{Event: "e2", To: 2}}},
			{Marking: analysis.Marking{"p1": 1, "p3": 1}, Edges: []analysis.GraphEdge{{Event: "e1", To: 0}}},
		},
		Components: []analysis.ComponentKind{analysis.Ergodic},
	}, graph)
	wantEqual(t, analysis.Marking{"p1": 1, "p2": 1}, verify(t, net, "e1", analysis.Question{Start: []string{"p1=2,p3=1"}}).Target)
}

func TestFourPlacesExample(t *testing.T) {
	net, two := paperNet(t, "four-places"), analysis.Question{Tokens: 2, Target: "p4"}
	wantEqual(t, "(e1 e2 e5 e4)^2", sync(t, net, analysis.SyncOptions{Question: two, Method: analysis.MethodSTS}).Blocks.String())
	wantEqual(t, analysis.Marking{"p4": 2}, sync(t, net, analysis.SyncOptions{Question: two, Method: analysis.MethodRG}).Target)
	wantEqual(t, true, *verify(t, net, "(e1 e2 e5 e4)^2", two).Synchronizing)
	wantEqual(t, true, *verify(t, net, "e3 e1 e2 e5 e4", analysis.Question{Tokens: 1, Target: "p4"}).Synchronizing)
	wantEqual(t, false, *verify(t, net, "(e3 e1 e2 e5 e4)^2", analysis.Question{Tokens: 2}).Synchronizing)
}

func TestExampleWithNoSTS(t *testing.T) {
	net, q := paperNet(t, "four-places-no-sts"), analysis.Question{Tokens: 1, Target: "p1"}
	wantEqual(t, analysis.ReasonMethod, sync(t, net, analysis.SyncOptions{Question: q, Method: analysis.MethodSTS}).Reason)
	wantEqual(t, analysis.Found, sync(t, net, analysis.SyncOptions{Question: q, Method: analysis.MethodRG}).Status)
	wantEqual(t, true, *verify(t, net, "e4 e3", q).Synchronizing)
}

func TestComponentsExample(t *testing.T) {
	net := paperNet(t, "components")
	got, err := analysis.Analyze(t.Context(), net, analysis.AnalyzeOptions{})
	if err != nil {
		t.Fatal(err)
	}
	wantEqual(t, []analysis.Component{
		{Kind: analysis.Transient, Level: 2, Places: []string{"p1"}},
		{Kind: analysis.Transient, Level: 1, Places: []string{"p2", "p3"}},
		{Kind: analysis.Transient, Level: 1, Places: []string{"p4"}},
		{Kind: analysis.Ergodic, Places: []string{"p5", "p6"}},
		{Kind: analysis.Ergodic, Places: []string{"p7"}},
	}, got.Components)
	wantEqual(t, analysis.Impossible, sync(t, net, analysis.SyncOptions{Question: analysis.Question{Tokens: 2}, Method: analysis.MethodRG}).Status)
	evidence := sync(t, net, analysis.SyncOptions{Question: analysis.Question{Tokens: 1_000_000}}).Evidence
	wantEqual(t, [][]string{{"p5", "p6"}, {"p7"}}, evidence.Components)
}

func TestSubnetsExample(t *testing.T) {
	net := paperNet(t, "subnets")
	fixed := verify(t, net, "e1", analysis.Question{Places: []string{"p1", "p2", "p3", "p4"}})
	wantEqual(t, analysis.Marking{"p1": 1, "p3": 1}, fixed.Target)
	all := verify(t, net, "e1", analysis.Question{})
	wantEqual(t, int64(2), all.Left)
	if first, second := all.Apart[0].To, all.Apart[1].To; !maps.Equal(first, analysis.Marking{"p1": 1, "p3": 1, "p5": 1}) || !maps.Equal(second, analysis.Marking{"p1": 1, "p3": 1, "p6": 1}) {
		t.Errorf("e1 leaves %v and %v", first, second)
	}
}

func TestOnlyReachableErgodicComponentsCount(t *testing.T) {
	net := nettest.Build(t, "p=1; a: p > q; a: r > s")
	wantEqual(t, analysis.Found, sync(t, net, analysis.SyncOptions{}).Status)
	wantEqual(t, analysis.Impossible, sync(t, net, analysis.SyncOptions{Question: analysis.Question{Tokens: 1}}).Status)
}

func TestTwoTokensMaySynchronizeWhereOneCannot(t *testing.T) {
	net := nettest.Build(t, "e: p1 > p2; e: p2 > p1")
	wantEqual(t, analysis.Impossible, sync(t, net, analysis.SyncOptions{Question: analysis.Question{Tokens: 1}}).Status)
	wantEqual(t, analysis.Marking{"p1": 1, "p2": 1}, sync(t, net, analysis.SyncOptions{Question: analysis.Question{Tokens: 2}}).Target)
}

func TestPlacementsAreCounted(t *testing.T) {
	// C(4+5-1, 4-1)
	wantEqual(t, int64(56), sync(t, paperNet(t, "four-places"), analysis.SyncOptions{Question: analysis.Question{Tokens: 5}}).Markings)
}

func TestErgodicComponentsProveNothingAboutSomePlaces(t *testing.T) {
	net := nettest.Build(t, "p0=1; a: p0 > p1; b: p0 > p2")
	got := sync(t, net, analysis.SyncOptions{Question: analysis.Question{Tokens: 1, Places: []string{"p0"}}})
	wantEqual(t, int64(1), got.Length)
	wantEqual(t, analysis.Marking{}, got.Target)
}
