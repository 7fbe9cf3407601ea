package experiment_test

import (
	"context"
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/pnsync/pnsync/analysis/experiment"
)

func run(t *testing.T, o experiment.Options) *experiment.Study {
	t.Helper()
	study, err := experiment.Run(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	return study
}

func TestStudyHasThePapersCells(t *testing.T) {
	study := run(t, experiment.Options{Nets: 10, NoTimes: true})
	if len(study.Cells) != 2*68 || len(study.Totals) != 2 {
		t.Fatalf("%d cells and %d totals", len(study.Cells), len(study.Totals))
	}
	var large, solved int
	for i, one := range study.Cells[:68] {
		// A synchronizing transition sequence serves for any number of tokens.
		if two := study.Cells[68+i]; one.Scores[0].Found != two.Scores[0].Found || two.Synchronizable > one.Synchronizable {
			t.Errorf("one token gives %+v, and two %+v", one, two)
		}
		if one.Places >= 6 {
			large, solved = large+one.Synchronizable, solved+one.Scores[0].Found
		}
	}
	// The paper has sts solving nearly all of them.
	if solved == 0 || 5*solved > large {
		t.Errorf("sts solves %d of %d nets with 6 or 7 places", solved, large)
	}
	for _, total := range study.Totals {
		sts, repeat, drain := total.Scores[0], total.Scores[1], total.Scores[2]
		if total.Nets != 680 || sts.Found >= repeat.Found || *repeat.Success >= 1 || *drain.Success != 1 || *drain.Length >= 1 || drain.Time != nil {
			t.Errorf("the total is %+v", total)
		}
	}
}

func TestCellsDependOnTheSeedAlone(t *testing.T) {
	o := experiment.Options{Nets: 20, MaxPlaces: 3, MaxTransitions: 4, MaxTokens: 1, NoTimes: true}
	small := run(t, o)
	o.MaxTransitions++
	if diff := cmp.Diff(small.Cells[2:], run(t, o).Cells[3:5]); diff != "" {
		t.Error(diff)
	}
	if o.Seed++; cmp.Equal(small.Cells[2:], run(t, o).Cells[3:5]) {
		t.Error("another seed gives the same cells")
	}
}

func TestStudyTakesTimes(t *testing.T) {
	for _, total := range run(t, experiment.Options{Nets: 5, MaxPlaces: 3, MaxTransitions: 4}).Totals {
		for _, score := range total.Scores {
			if score.Time == nil {
				t.Errorf("%s has no time with %d tokens", score.Method, total.Tokens)
			}
		}
	}
}

func TestStudyRefusesAndStops(t *testing.T) {
	for _, o := range []experiment.Options{{Nets: -1}, {MaxPlaces: 1}, {MaxTransitions: 2}, {MaxTokens: -1}} {
		if _, err := experiment.Run(t.Context(), o); err == nil {
			t.Errorf("%+v is accepted", o)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := experiment.Run(ctx, experiment.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
