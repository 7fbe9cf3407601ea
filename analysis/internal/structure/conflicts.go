package structure

import (
	"slices"

	"github.com/pnsync/pnsync/pnml/petri"
)

// Conflict is a place that several transitions of one event consume from, or
// fill up to its capacity.
type Conflict struct {
	Place, Event int
	Transitions  []int
}

// Conflicts lists the conflicts by place and event. A net with none is deterministic.
func Conflicts(net *petri.Net) []Conflict {
	var conflicts []Conflict
	var rivals []int
	for p := range net.Places {
		for _, kind := range [...]petri.ArcKind{petri.Input, petri.Output} {
			if kind == petri.Output && net.Places[p].Capacity == 0 {
				continue
			}
			rivals = rivals[:0]
			for a := range net.PlaceArcs(p) {
				if a.Kind == kind {
					rivals = append(rivals, a.Transition)
				}
			}
			conflicts = appendConflicts(conflicts, net, p, rivals)
		}
	}
	return conflicts
}

func appendConflicts(conflicts []Conflict, net *petri.Net, place int, rivals []int) []Conflict {
	slices.SortStableFunc(rivals, func(a, b int) int { return net.EventOf(a) - net.EventOf(b) })
	for len(rivals) > 0 {
		event, count := net.EventOf(rivals[0]), 1
		for count < len(rivals) && net.EventOf(rivals[count]) == event {
			count++
		}
		listed := func(c Conflict) bool { return c.Event == event && slices.Equal(c.Transitions, rivals[:count]) }
		if count > 1 && !slices.ContainsFunc(conflictsAt(conflicts, net, place), listed) {
			conflicts = append(conflicts, Conflict{Place: place, Event: event, Transitions: slices.Clone(rivals[:count])})
		}
		rivals = rivals[count:]
	}
	return conflicts
}

// conflictsAt returns those listed for a place whose loops could repeat one:
// they both consume from it and fill it.
func conflictsAt(conflicts []Conflict, net *petri.Net, place int) []Conflict {
	if net.Places[place].Capacity == 0 {
		return nil
	}
	from, _ := slices.BinarySearchFunc(conflicts, place, func(c Conflict, p int) int { return c.Place - p })
	return conflicts[from:]
}
