package check

import (
	"bytes"
	"context"
	"math"
)

const (
	// repeatWork is the number of arcs looked at, about a tenth of a second, after
	// which a repeated block that has shown no pattern is given up.
	repeatWork = 30_000_000
	// sparePasses are followed whatever they cost: they show the patterns of the methods' words.
	sparePasses = 16
	// shortSkip keeps a brief pattern from hiding the longer one that it is part of.
	shortSkip = 64
)

// tally is a state made of flags and counters, whose course depends on the
// counters only through atLeast. Once the flags recur, it can tell how often the
// same course will recur too, and skip that far.
type tally struct {
	flags []uint8
	count []int64

	// The state at the last mark, and by how much each counter could have been
	// lower or higher ever since with no change of course.
	markedFlags   []uint8
	marked        []int64
	lower, higher []int64
}

func newTally(flags, counters int) tally {
	return tally{
		flags: make([]uint8, flags), markedFlags: make([]uint8, flags),
		count: make([]int64, counters), marked: make([]int64, counters),
		lower: make([]int64, counters), higher: make([]int64, counters),
	}
}

func (t *tally) atLeast(counter int, value int64) bool {
	if t.count[counter] >= value {
		t.lower[counter] = min(t.lower[counter], t.count[counter]-value)
		return true
	}
	t.higher[counter] = min(t.higher[counter], value-1-t.count[counter])
	return false
}

// add changes a counter by an amount that does not depend on any counter.
func (t *tally) add(counter int, amount int64) {
	t.count[counter] += amount
	t.lower[counter] = min(t.lower[counter], t.count[counter])
	t.higher[counter] = min(t.higher[counter], math.MaxInt64-t.count[counter])
}

func (t *tally) set(counter int, value int64) {
	t.count[counter], t.lower[counter], t.higher[counter] = value, 0, 0
}

func (t *tally) mark() {
	copy(t.markedFlags, t.flags)
	copy(t.marked, t.count)
	for i := range t.count {
		t.lower[i], t.higher[i] = math.MaxInt64, math.MaxInt64
	}
}

// laps returns how many more times the course since the mark is sure to recur, up to most.
func (t *tally) laps(most int64) int64 {
	if !bytes.Equal(t.flags, t.markedFlags) {
		return 0
	}
	for i := 0; i < len(t.count) && most > 0; i++ {
		if change := t.count[i] - t.marked[i]; change > 0 {
			most = min(most, t.higher[i]/change)
		} else if change < 0 {
			most = min(most, t.lower[i]/-change)
		}
	}
	return most
}

// repeat has the effect of calling pass so many times, or reports false. It
// marks the state at doubling intervals, as in Brent's search for cycles.
func (t *tally) repeat(ctx context.Context, times, costOfPass int64, pass func()) bool {
	budget := sparePasses + repeatWork/(costOfPass+int64(len(t.count))+1)
	for window := int64(1); times > 0; window *= 2 {
		t.mark()
		for span := int64(1); span <= window && times > 0; span++ {
			if budget--; budget < 0 || ctx.Err() != nil {
				return false
			}
			pass()
			times--
			if laps := t.laps(times / span); laps > 0 && (laps == times/span || laps*span >= max(window, shortSkip)) {
				for i := range t.count {
					t.count[i] += laps * (t.count[i] - t.marked[i])
				}
				times -= laps * span
				window = 1
				break
			}
		}
	}
	return true
}
