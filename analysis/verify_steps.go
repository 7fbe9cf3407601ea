package analysis

import "github.com/pnsync/pnsync/pnml/petri"

const (
	// maxSteps is the most steps kept of one sequence, besides its start.
	maxSteps = 2000
	// rangeWork is about a second of reading ranges off markings, counted in places.
	rangeWork = 200_000_000
	// namingCost is what naming a step's ranges costs, in markings read.
	namingCost = 50
)

// stepLog keeps the steps of a sequence, thinned out evenly where they are too
// many or their ranges too costly.
type stepLog struct {
	net    *petri.Net
	length int64
	ranges bool
	steps  []Step
}

func (v *verifier) newStepLog() *stepLog {
	return &stepLog{net: v.question.Net, length: v.result.Length, ranges: v.Ranges}
}

// due reports whether to keep a step at which so many markings are possible.
func (l *stepLog) due(after int64, markings int) bool {
	if len(l.steps) == 0 {
		return true
	}
	share := 1.0 / maxSteps
	if l.ranges {
		share = max(share, float64(markings+namingCost)*float64(len(l.net.Places))/rangeWork)
	}
	gap := after - l.steps[len(l.steps)-1].After
	return gap > 0 && (after == l.length || float64(gap) >= share*float64(l.length))
}

// add keeps a step. event is negative before the first one.
func (l *stepLog) add(after int64, event, left int, ranges func() (least, most petri.Marking)) {
	step := Step{After: after, Left: int64(left)}
	if event >= 0 {
		step.Event = l.net.Events[event].Name
	}
	if l.ranges {
		least, most := ranges()
		step.Least, step.Most = namedMarking(l.net, least, nil), namedMarking(l.net, most, nil)
	}
	l.steps = append(l.steps, step)
}

// countUnsure notes, at the step just kept, how many places a proof leaves open.
func (l *stepLog) countUnsure(least, most petri.Marking) {
	for p := range least {
		if least[p] != most[p] {
			l.steps[len(l.steps)-1].Unsure++
		}
	}
}
