// Package studyview shows the paper's study as text and as a heat map.
package studyview

import (
	"fmt"
	"slices"

	"github.com/pnsync/pnsync/analysis/experiment"
	"github.com/pnsync/pnsync/internal/phrase"
)

const axes = "Rows are places, and columns transitions. A dash: no net to compare."

// measure is one of the three ratios.
type measure struct {
	name, meaning string
	of            func(experiment.Score) *float64
	// share says that the ratio goes from 0 to 1, and more is better. Otherwise less is.
	share bool
}

// measuresOf leaves out the time where it was not taken.
func measuresOf(study *experiment.Study) []measure {
	measures := []measure{
		{"success", "nets solved, over those that rg solves", func(s experiment.Score) *float64 { return s.Success }, true},
		{"time", "mean time over that of rg, on the nets that both solve", func(s experiment.Score) *float64 { return s.Time }, false},
		{"length", "mean length over that of rg, on the nets that both solve", func(s experiment.Score) *float64 { return s.Length }, false},
	}
	if !slices.ContainsFunc(study.Totals[0].Scores, func(s experiment.Score) bool { return s.Time != nil }) {
		return slices.Delete(measures, 1, 2)
	}
	return measures
}

// rowsOf groups the cells with so many tokens by their places. The first row has every column.
func rowsOf(study *experiment.Study, tokens int) (rows [][]experiment.Cell) {
	for _, cell := range study.Cells {
		if cell.Tokens != tokens {
			continue
		}
		if len(rows) == 0 || rows[len(rows)-1][0].Places != cell.Places {
			rows = append(rows, nil)
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], cell)
	}
	return rows
}

func heading(study *experiment.Study) string {
	return fmt.Sprintf("Structural methods against rg, on %s a cell (seed %d)", phrase.Count(study.Cells[0].Nets, "random state machine"), study.Seed)
}

func (m measure) title(tokens int) string {
	return fmt.Sprintf("%s, %s: %s", phrase.Count(tokens, "token"), m.name, m.meaning)
}

func figure(ratio *float64) string {
	if ratio == nil {
		return "-"
	}
	return fmt.Sprintf("%.2f", *ratio)
}
