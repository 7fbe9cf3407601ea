package experiment_test

import (
	"testing"

	"github.com/pnsync/pnsync/analysis"
	"github.com/pnsync/pnsync/analysis/experiment"
)

func TestStateMachinesAreDeterministicAndStronglyConnected(t *testing.T) {
	for seed := range 600 {
		places := 1 + seed%8
		transitions := places + seed%13
		net, err := experiment.StateMachine(places, transitions, uint64(seed))
		if err != nil {
			t.Fatal(err)
		}
		a, err := analysis.Analyze(t.Context(), net, analysis.AnalyzeOptions{})
		if err != nil || !a.Deterministic || len(a.Components) != 1 || a.Places != places || a.Transitions != transitions || a.Arcs != 2*transitions {
			t.Fatalf("seed %d: %+v, %v", seed, a, err)
		}
	}
}

func TestCernyNeedsASquare(t *testing.T) {
	for states := 2; states <= 7; states++ {
		net, err := experiment.Cerny(states)
		if err != nil {
			t.Fatal(err)
		}
		got, err := analysis.Sync(t.Context(), net, analysis.SyncOptions{Shortest: true})
		if err != nil || got.Length != int64((states-1)*(states-1)) {
			t.Errorf("%d states: %+v, %v", states, got.Solution, err)
		}
	}
}
