package netjson

import (
	"bytes"
	"encoding/json"

	"github.com/pnsync/pnsync/convert/internal/draft"
	"github.com/pnsync/pnsync/convert/internal/naming"
	"github.com/pnsync/pnsync/pnml/petri"
)

// encoder puts each element on a line of its own, which suits diff and grep.
type encoder struct {
	w      draft.Writer
	buffer bytes.Buffer
	json   *json.Encoder
	err    error
}

func encode[T any](e *encoder, value T) string {
	e.buffer.Reset()
	if err := e.json.Encode(value); err != nil {
		e.err = petri.Errorf(petri.CodeUnsupported, 0, "the net cannot be written as JSON: %w", err)
		return "{}"
	}
	return string(bytes.TrimSpace(e.buffer.Bytes()))
}

func writeList[From, To any](e *encoder, key string, items []From, required bool, change func(*From) To) {
	if len(items) == 0 && !required {
		return
	}
	e.w.Text(",\n \"", key, `": [`)
	separator := "\n  "
	for i := range items {
		e.w.Text(separator, encode(e, change(&items[i])))
		separator = ",\n  "
	}
	e.w.Text("\n ]")
}

// Write writes the whole net.
func Write(w draft.Writer, net *petri.Net, _ *naming.Names) error {
	e := &encoder{w: w}
	e.json = json.NewEncoder(&e.buffer)
	e.json.SetEscapeHTML(false)
	head := encode(e, about{header{formatName, version}, net.ID, net.Name, detailsOf(net.Details)})
	w.Text(head[:len(head)-len("}")])
	writeList(e, "places", net.Places, true, func(p *petri.Place) place {
		return place{p.ID, p.Name, whole(p.Tokens), whole(p.Capacity), (*point)(p.Position), detailsOf(p.Details)}
	})
	writeList(e, "transitions", net.Transitions, true, func(t *petri.Transition) transition {
		return transition{t.ID, t.Name, t.Event, t.Label, t.Silent, (*point)(t.Position), detailsOf(t.Details)}
	})
	writeList(e, "arcs", net.Arcs, true, func(a *petri.Arc) arc {
		return arc{a.ID, net.Places[a.Place].ID, net.Transitions[a.Transition].ID, a.Kind.String(), (*whole)(&a.Weight), detailsOf(a.Details)}
	})
	writeList(e, "priorities", net.Priorities, false, func(p *petri.Priority) priority {
		return priority{net.Transitions[p.Higher].ID, net.Transitions[p.Lower].ID}
	})
	writeList(e, "final_markings", net.FinalMarkings, false, func(m *petri.Marking) map[string]int64 {
		marked := map[string]int64{}
		for p, tokens := range *m {
			if tokens > 0 {
				marked[net.Places[p].ID] = tokens
			}
		}
		return marked
	})
	writeList(e, "notes", net.Notes, false, func(n *petri.Note) note { return note{n.ID, n.Text, (*point)(n.Position)} })
	w.Text("\n}\n")
	return e.err
}
