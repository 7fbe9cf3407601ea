package analysis

import (
	"github.com/pnsync/pnsync/analysis/internal/automaton"
	"github.com/pnsync/pnsync/analysis/internal/query"
)

func structuralEvidence(q *query.Question, answer query.Answer) *Evidence {
	e := &Evidence{
		Kind:       EvidenceErgodic,
		Message:    "tokens may lie in either of two sets of places (ergodic components), and no event takes a token out of either",
		Components: [][]string{placeIDs(q.Net, answer.Blamed[0]), placeIDs(q.Net, answer.Blamed[1])},
	}
	if answer.Obstacle == query.TargetOutside {
		e.Kind = EvidenceTarget
		e.Message = "the target needs tokens in the first set of places, but they may all lie in the second (an ergodic component), and no event takes a token out of it"
	}
	if answer.Obstacle == query.TargetLeaks {
		e.Kind = EvidenceTarget
		e.Message = "the target needs all tokens in the first set of places, but one may lie in the second, and every event that brings a token to a place of the first also takes one out of that set"
	}
	return e.noting(q)
}

func (l *listing) evidence(outcome automaton.Outcome) *Evidence {
	e := new(Evidence)
	proof := outcome.Proof
	if proof == automaton.TwoErgodic && (l.Start != nil || l.Components || l.Places != nil) {
		// Components prove nothing here, but the two markings do.
		proof = automaton.UnmergeablePair
	}
	switch proof {
	case automaton.TwoErgodic:
		e.Kind = EvidenceErgodic
		e.Message = "the net may be in either of two markings that lie in different ergodic components of the reachability graph, so nothing that follows one can follow the other"
	case automaton.TargetUnreached:
		e.Kind, e.Message = EvidenceTarget, "the net may be in a marking from which no sequence leads to the target"
	case automaton.UnmergeablePair:
		e.Kind, e.Message = EvidencePair, "the net may be in either of two markings, and no sequence takes both to "+l.goal()
	default:
		e.Kind, e.Message = EvidenceExhausted, "every set of markings that a sequence can leave was tried, and none is just "+l.goal()
		return e.noting(l.Question)
	}
	for _, state := range outcome.States {
		e.Markings = append(e.Markings, l.named(state, nil))
	}
	return e.noting(l.Question)
}

func (l *listing) goal() string {
	switch {
	case l.Target != nil:
		return "the target"
	case l.Places != nil:
		return "one marking of the listed places"
	}
	return "one marking"
}

func (e *Evidence) noting(q *query.Question) *Evidence {
	if q.Avoid != nil {
		e.Message = "without the avoided events, " + e.Message
	}
	return e
}
