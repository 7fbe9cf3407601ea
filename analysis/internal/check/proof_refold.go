package check

import (
	"slices"

	"github.com/pnsync/pnsync/analysis/internal/query"
)

// maxRefolded is well above the million events that are ever printed one by one.
const maxRefolded = 4_000_000

// refold writes a word out and folds its runs into blocks afresh, since the
// arguments that count passes see whole blocks only. It returns nil if the word
// is too long or has no run.
func refold(word query.Word) query.Word {
	length := eventsIn(word...)
	if length > maxRefolded {
		return nil
	}
	flat := make([]int, 0, length)
	for _, block := range word {
		flat = append(flat, slices.Repeat(block.Events, int(min(max(block.Repeat, 0), length)))...)
	}
	folded := query.Fold(flat, 1)
	if !slices.ContainsFunc(folded, func(b query.Block) bool { return b.Repeat > 1 }) {
		return nil
	}
	return folded
}
