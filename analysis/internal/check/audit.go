package check

import (
	"fmt"
	"slices"

	"github.com/pnsync/pnsync/analysis/internal/automaton"
	"github.com/pnsync/pnsync/analysis/internal/query"
	"github.com/pnsync/pnsync/pnml/petri"
)

// auditWork is some milliseconds of plain firing, counted in places and transitions.
const auditWork = 2_000_000

// Audit holds the automaton to the plain firing rule, on the edges that the word
// follows from the first starts states. That is all of them in a small case, and
// as many as auditWork allows in a large one.
func Audit(net *petri.Net, a *automaton.Automaton, starts int, decode func(state int, into petri.Marking), word query.Word) error {
	from, to := make(petri.Marking, len(net.Places)), make(petri.Marking, len(net.Places))
	audited := map[automaton.Edge]bool{}
	work := 0
	for start := range uint32(starts) {
		q := start
		for event := range word.Events() {
			if work++; work > auditWork {
				return nil
			}
			next := a.Next(q, uint32(event))
			if step := (automaton.Edge{Letter: uint32(event), To: q}); !audited[step] {
				audited[step] = true
				work += 50 + len(net.Places) + len(net.Events[event].Transitions)
				decode(int(q), from)
				decode(int(next), to)
				want, _, err := net.Fire(from, event)
				if err != nil {
					return err
				}
				if !slices.Equal(want, to) {
					return fmt.Errorf("event %q takes %v to %v, not to %v", net.Events[event].Name, from, want, to)
				}
			}
			q = next
		}
	}
	return nil
}
