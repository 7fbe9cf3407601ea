package check

import (
	"slices"

	"github.com/pnsync/pnsync/analysis/internal/query"
)

const (
	// maxRefolded is well above the million events that are ever printed one by one.
	maxRefolded = 4_000_000
	// refoldWork bounds the comparisons; what is left after them stays flat.
	refoldWork = 100_000_000
)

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
	var folded query.Word
	single, work := 0, refoldWork
	for at := 0; at < len(flat) && work > 0; {
		period, times := longestRun(flat[at:], &work)
		if times > 1 {
			folded = append(folded, query.Block{Events: flat[single:at], Repeat: 1}, query.Block{Events: flat[at : at+period], Repeat: int64(times)})
			single = at + period*times
		}
		at += period * times
	}
	if folded == nil {
		return nil
	}
	return append(folded, query.Block{Events: flat[single:], Repeat: 1})
}

// longestRun finds the longest power that events begin with, and its shortest period.
func longestRun(events []int, work *int) (period, times int) {
	period, times = 1, 1
	for p := 1; 2*p <= len(events) && *work > 0; p++ {
		// A period within half of the best run is a multiple of that run's, or ends inside it.
		if 2*p <= period*times {
			continue
		}
		same := 0
		for p+same < len(events) && events[same] == events[p+same] {
			same++
		}
		*work -= 1 + same
		if same >= p && (1+same/p)*p > period*times {
			period, times = p, 1+same/p
		}
	}
	return period, times
}
