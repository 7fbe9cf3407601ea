package analysis

import (
	"slices"
	"strings"

	"github.com/pnsync/pnsync/analysis/internal/query"
	"github.com/pnsync/pnsync/internal/phrase"
	"github.com/pnsync/pnsync/pnml/petri"
)

// maxNamedEvents keeps a warning to one readable line.
const maxNamedEvents = 5

// ignoredFeatures warns of what the net has and the firing rule does not know.
func ignoredFeatures(net *petri.Net) []string {
	transitionsHave := func(property string) bool {
		return slices.ContainsFunc(net.Transitions, func(t petri.Transition) bool {
			value, has := t.Details.Property(property)
			return has && value != "false"
		})
	}
	timed := func(d *petri.Details) bool { return d != nil && d.Interval != nil }
	var ignored []string
	note := func(feature string, has bool) {
		if has {
			ignored = append(ignored, feature)
		}
	}
	note("time", transitionsHave(petri.PropertyTimed) ||
		slices.ContainsFunc(net.Transitions, func(t petri.Transition) bool { return timed(t.Details) }) ||
		slices.ContainsFunc(net.Arcs, func(a petri.Arc) bool { return timed(a.Details) }))
	note("stopwatch arcs", slices.ContainsFunc(net.Arcs, func(a petri.Arc) bool { return a.Kind > petri.Reset }))
	note("rates", transitionsHave(petri.PropertyRate))
	note("priorities", len(net.Priorities) > 0 || transitionsHave(petri.PropertyPriority))
	if ignored == nil {
		return nil
	}
	return []string{"the analysis ignores the net's " + strings.Join(ignored, ", ")}
}

// questionWarnings holds for every answer to a question.
func questionWarnings(q *query.Question) []string {
	warnings := ignoredFeatures(q.Net)
	if q.Tokens == 0 && q.Start == nil && total(q.Net.Initial()) == 0 {
		warnings = append(warnings, "the initial marking is empty, which is rarely meant; mark the net, or use --tokens or --start")
	}
	return warnings
}

// wordWarnings names the events of a word that must not or cannot be sent.
func wordWarnings(q *query.Question, word query.Word) (warnings []string) {
	warn := func(unfit func(event int) bool, what string) {
		var events []int
		for _, block := range word {
			for _, event := range block.Events {
				if unfit(event) {
					events = append(events, event)
				}
			}
		}
		slices.Sort(events)
		if events = slices.Compact(events); len(events) == 0 {
			return
		}
		warnings = append(warnings, "the sequence uses "+what+": "+phrase.ListUpTo(eventNames(q.Net, events), maxNamedEvents))
	}
	warn(func(event int) bool { return q.Net.Events[event].Silent }, "silent transitions, which a tester cannot send")
	warn(func(event int) bool { return !q.Allows(event) }, "events that were to be avoided")
	return warnings
}

// endWarnings says when a word leaves the net where it is of no further use.
// listed may be nil.
func endWarnings(q *query.Question, end ending, listed *listing) []string {
	if end.places != nil || len(q.Net.Transitions) == 0 {
		return nil
	}
	dead := true
	for t := 0; dead && t < len(q.Net.Transitions); t++ {
		dead = !q.Net.Enabled(end.marking, t)
	}
	if dead {
		return []string{"the sequence ends in a dead marking, where no event does anything"}
	}
	trapped, known := false, false
	if listed != nil {
		trapped, known = listed.trapped(end.marking)
	}
	if !known {
		trapped = cannotRefill(q, end.marking)
	}
	switch {
	case !trapped:
		return nil
	case q.Avoid != nil:
		return []string{"the sequence ends in a trap, from which the allowed events cannot reach the initial marking"}
	}
	return []string{"the sequence ends in a trap, from which the initial marking cannot be reached"}
}

// cannotRefill reports whether some place of the initial marking can never get
// a token again after m, however tokens flow.
func cannotRefill(q *query.Question, m petri.Marking) bool {
	net := q.Net
	reached, fired := make([]bool, len(net.Places)), make([]bool, len(net.Transitions))
	var queue []int
	reach := func(p int) {
		if !reached[p] {
			reached[p], queue = true, append(queue, p)
		}
	}
	fire := func(t int) {
		if !fired[t] && q.Allows(net.EventOf(t)) {
			fired[t] = true
			for _, a := range net.ArcsOfKind(t, petri.Output) {
				reach(a.Place)
			}
		}
	}
	for p, tokens := range m {
		if tokens > 0 {
			reach(p)
		}
	}
	for t := range net.Transitions {
		if len(net.ArcsOfKind(t, petri.Input)) == 0 {
			fire(t)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for a := range net.PlaceArcs(queue[0]) {
			if a.Kind == petri.Input {
				fire(a.Transition)
			}
		}
	}
	for p := range net.Places {
		if net.Places[p].Tokens > 0 && !reached[p] {
			return true
		}
	}
	return false
}
