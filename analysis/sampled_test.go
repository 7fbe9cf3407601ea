package analysis_test

import (
	"testing"

	"github.com/pnsync/pnsync/analysis"
	"github.com/pnsync/pnsync/internal/nettest"
	"github.com/pnsync/pnsync/pnml/petri"
)

func TestSampledInputsProveLess(t *testing.T) {
	for _, c := range []struct {
		net      string
		tokens   int64
		status   analysis.Status
		shortest bool
	}{
		{"p=1; a: p > q", 1, analysis.Found, true},
		{"p=1; a: p > q; b: q > r", 1, analysis.Found, false},
		{"p=1; a: p > q; b: p > r", 1, analysis.Impossible, false},
		{"p=1; a: p > q; b: p > r", 3, analysis.Unknown, false},
	} {
		net := nettest.Build(t, c.net)
		net.Details = &petri.Details{Properties: []petri.Property{{Name: petri.PropertySampled, Value: "2 of 9"}}}
		got, err := analysis.Sync(t.Context(), net, analysis.SyncOptions{Question: analysis.Question{Tokens: c.tokens}, Shortest: true})
		if err != nil || got.Status != c.status || got.Solution != nil && got.Shortest != c.shortest {
			t.Errorf("%s with %d tokens: got %+v, %v", c.net, c.tokens, got, err)
		}
	}
}
