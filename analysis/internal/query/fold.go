package query

// foldWork bounds the comparisons; what is left after them stays flat.
const foldWork = 100_000_000

// Fold returns the word that sends the events, with a block for each run of a
// repeated part that spares at least so many of them.
func Fold(events []int, spared int) Word {
	var word Word
	single, work := 0, foldWork
	keepSingle := func(end int) {
		if single < end {
			word = append(word, Block{Events: events[single:end], Repeat: 1})
		}
	}
	for at := 0; at < len(events) && work > 0; {
		period, times := longestRun(events[at:], &work)
		if times == 1 || period*(times-1) < spared {
			at++
			continue
		}
		keepSingle(at)
		word = append(word, Block{Events: events[at : at+period], Repeat: int64(times)})
		at += period * times
		single = at
	}
	keepSingle(len(events))
	return word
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
