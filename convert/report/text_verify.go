package report

import (
	"io"

	"github.com/pnsync/pnsync/analysis"
	"github.com/pnsync/pnsync/internal/phrase"
	"github.com/pnsync/pnsync/pnml/petri"
)

// textMaxSteps shows the sequences that people follow by hand in full.
const textMaxSteps = 30

// WriteVerification writes what analysis.Verify found in net, as text for a
// terminal. The wording may change between releases.
func WriteVerification(w io.Writer, net *petri.Net, result *analysis.Verification) error {
	v := &textView{net: net}
	sequence := "the sequence of " + phrase.Count(result.Length, "event")
	switch {
	case result.Synchronizing == nil:
		v.row("Verdict", "unknown: %s", textReason(result.Reason))
	case *result.Synchronizing:
		v.row("Verdict", "%s synchronizes the net", sequence)
	case result.Left > 1:
		v.row("Verdict", "%s does not synchronize the net: %s remain", sequence, phrase.Count(result.Left, "marking"))
	case result.Left == 1:
		v.row("Verdict", "%s misses the target", sequence)
	default:
		v.row("Verdict", "%s does not synchronize the net", sequence)
	}
	v.obstacle("Why", result.Obstacle)
	if result.Target != nil {
		v.ending(result.Target, result.Places)
	}
	for _, run := range result.Apart {
		v.row("Starting in", "%s", v.marking(run.From))
		v.row("", "it ends in %s", v.marking(run.To))
	}
	v.checked(result.Verified)
	v.steps(result.Steps)
	return v.writeTo(w)
}

// steps shows the uncertainty shrinking. Of many steps it keeps some, evenly
// spread, with the first and the last.
func (v *textView) steps(steps []analysis.Step) {
	if len(steps) == 0 || steps[0].Left == 0 {
		return
	}
	width := len(phrase.Number(steps[0].Left))
	v.row("Markings", "%s at the start", phrase.Number(steps[0].Left))
	shown := min(len(steps)-1, textMaxSteps)
	for i := 1; i <= shown; i++ {
		step := steps[i*(len(steps)-1)/shown]
		v.row("", "%*s after event %s: %s", width, phrase.Number(step.Left), phrase.Number(step.After), textEvents([]string{step.Event}))
	}
}
