package uncertainty

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/pnsync/pnsync/analysis/internal/automaton"
	"github.com/pnsync/pnsync/analysis/internal/statespace"
	"github.com/pnsync/pnsync/pnml/petri"
)

// oneToken is a state machine with one token, which is its own automaton:
// marking p has the token in place p, and nothing needs listing.
type oneToken struct{ net *petri.Net }

func (o oneToken) Len() int     { return len(o.net.Places) }
func (o oneToken) Starts() int  { return o.Len() }
func (o oneToken) Bytes() int64 { return 0 }
func (o oneToken) Close()       {}

func (o oneToken) Marking(i int, into petri.Marking) {
	clear(into)
	into[i] = 1
}

func (o oneToken) Index(m petri.Marking) (int, bool) {
	marked := func(tokens int64) bool { return tokens > 0 }
	p := slices.IndexFunc(m, marked)
	return p, p >= 0 && m[p] == 1 && !slices.ContainsFunc(m[p+1:], marked)
}

func (o oneToken) Classes(_ context.Context, places []int) ([]uint32, error) {
	classes := make([]uint32, o.Len())
	for i, p := range places {
		classes[p] = uint32(i + 1)
	}
	return classes, nil
}

func (o oneToken) Automaton(_ context.Context, avoid []bool) (*automaton.Automaton, error) {
	a := &automaton.Automaton{
		Letters: len(o.net.Events),
		First:   make([]uint32, 1, o.Len()+1),
		Edges:   make([]automaton.Edge, 0, len(o.net.Transitions)),
	}
	var out []automaton.Edge
	for p := range o.net.Places {
		out = out[:0]
		for arc := range o.net.PlaceArcs(p) {
			if arc.Kind == petri.Input {
				to := o.net.ArcsOfKind(arc.Transition, petri.Output)[0].Place
				out = append(out, automaton.Edge{Letter: uint32(o.net.EventOf(arc.Transition)), To: uint32(to)})
			}
		}
		slices.SortFunc(out, func(a, b automaton.Edge) int { return cmp.Compare(a.Letter, b.Letter) })
		for i, e := range out {
			if i > 0 && out[i-1].Letter == e.Letter {
				return nil, o.conflict(p, int(e.Letter))
			}
			if int(e.To) != p && (avoid == nil || !avoid[e.Letter]) {
				a.Edges = append(a.Edges, e)
			}
		}
		a.First = append(a.First, uint32(len(a.Edges)))
	}
	return a, nil
}

func (o oneToken) conflict(p, event int) error {
	m := make(petri.Marking, o.Len())
	o.Marking(p, m)
	_, _, err := o.net.Fire(m, event)
	return asStop(err)
}

// asStop reports a conflict of the firing rule as the engine would.
func asStop(err error) error {
	if conflict, ok := errors.AsType[*petri.ConflictError](err); ok {
		return &statespace.Stop{Kind: statespace.Nondeterministic, Conflict: conflict}
	}
	return err
}
