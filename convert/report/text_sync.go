package report

import (
	"io"

	"github.com/pnsync/pnsync/analysis"
	"github.com/pnsync/pnsync/internal/phrase"
	"github.com/pnsync/pnsync/pnml/petri"
)

// WriteSynchronization writes what analysis.Sync found in net, as text for a
// terminal. The row "Answer:" starts with the status, and the row "Sequence:"
// holds the whole sequence as analysis.ParseSequence reads it; the rest of the
// wording may change between releases.
func WriteSynchronization(w io.Writer, net *petri.Net, s *analysis.Synchronization) error {
	v := &textView{net: net}
	v.synchronization(s)
	return v.writeTo(w)
}

func (v *textView) synchronization(s *analysis.Synchronization) {
	switch {
	case s.Solution != nil:
		v.found(s)
	case s.Status == analysis.Impossible:
		v.impossible(s)
	default:
		v.row("Answer", "unknown: %s", textReason(s.Reason))
		v.obstacle("Why", s.Obstacle)
	}
}

func textReason(reason analysis.Reason) string {
	switch reason {
	case analysis.ReasonLimit:
		return "the run stopped early"
	case analysis.ReasonMethod:
		return "the method cannot decide this question"
	default:
		return "the net is " + string(reason)
	}
}

func (v *textView) found(s *analysis.Synchronization) {
	if s.Length == 0 {
		v.row("Answer", "found: there is nothing to send, since no doubt is left from the start")
	} else {
		v.row("Answer", "found a synchronizing sequence of %s", phrase.Count(s.Length, "event"))
	}
	v.row("Sequence", "%s", s.Blocks)
	v.row("From", "%s", textUncertainty(s))
	v.ending(s.Target, s.Places)
	v.checked(s.Verified)
	if s.Shortest {
		v.row("Method", "%s; no sequence is shorter", s.Method)
	} else {
		v.row("Method", "%s; the shortest sequence has at least %s", s.Method, phrase.Count(s.LowerBound, "event"))
	}
	v.obstacle("Note", s.Obstacle)
}

func textUncertainty(s *analysis.Synchronization) string {
	var start string
	switch q := s.Question; {
	case q.Tokens > 0:
		start = "any placement of " + phrase.Count(q.Tokens, "token")
	case q.Components:
		start = "any placement of each component's tokens"
	case len(q.Start) > 0:
		start = "any marking given"
	default:
		start = "any reachable marking"
	}
	if s.Markings > 0 {
		start += " (" + phrase.Count(s.Markings, "marking") + ")"
	}
	return start
}

func (v *textView) ending(target analysis.Marking, places []string) {
	v.row("Ends in", "%s", v.marking(target))
	if len(places) > 0 {
		v.row("", "only these places are known: %s", v.places(places))
	}
}

func (v *textView) checked(check analysis.Check) {
	switch check {
	case analysis.CheckReplay:
		v.row("Checked", "by replay, from every starting marking")
	case analysis.CheckProof:
		v.row("Checked", "by proof on the net's structure, without listing markings")
	}
}

func (v *textView) impossible(s *analysis.Synchronization) {
	v.row("Answer", "impossible: no synchronizing sequence exists")
	v.row("From", "%s", textUncertainty(s))
	if e := s.Evidence; e != nil {
		v.row("Evidence", "%s", e.Message)
		v.rows("", len(e.Markings), func(i int) string { return "marking: " + v.marking(e.Markings[i]) })
		v.rows("", len(e.Components), func(i int) string { return "places: " + v.places(e.Components[i]) })
	}
	best := s.BestEffort
	if best == nil {
		return
	}
	v.row("Best effort", "%s", analysis.Sequence{{Events: best.Sequence, Repeat: 1}})
	left := phrase.Count(best.Left, "marking")
	if best.Fewest {
		left += ", the fewest possible"
	}
	v.row("Leaves", "%s", left)
	for _, m := range best.Markings[:min(len(best.Markings), textMaxRows)] {
		v.row("", "%s", v.marking(m))
	}
	if hidden := best.Left - int64(min(len(best.Markings), textMaxRows)); hidden > 0 {
		v.row("", "and %s more", phrase.Number(hidden))
	}
}
