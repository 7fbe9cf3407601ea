package dotfsm

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/pnsync/pnsync/convert/internal/draft"
	"github.com/pnsync/pnsync/internal/phrase"
	"github.com/pnsync/pnsync/pnml/petri"
)

// Read parses each graph of a file as a state machine.
func Read(ctx context.Context, text string) ([]petri.Definition, error) {
	file, err := parse(ctx, text)
	if err != nil {
		return nil, err
	}
	var all []petri.Definition
	edges := 0
	for _, source := range file.Graphs {
		g, err := flatten(source, edges)
		if err != nil {
			return nil, err
		}
		if err := g.checkLabels(); err != nil {
			return nil, err
		}
		m := machine{Definition: petri.Definition{ID: unquote(source.ID)}, graph: g}
		m.addStates()
		m.addEdges()
		m.markStart()
		m.warnOfLabels()
		all, edges = append(all, m.Definition), g.size
	}
	return all, nil
}

// checkLabels tells a machine with a faulty edge from a picture of something else.
func (g *graph) checkLabels() error {
	var unlabelled []edge
	labelled, started := 0, false
	for _, e := range g.edges {
		switch from, to := &g.nodes[e.from], &g.nodes[e.to]; {
		case to.isStart():
			return petri.Errorf(petri.CodeInvalid, 0, "an edge leads to %s, which is no state", draft.Quote(to.id))
		case from.isStart():
			started = true
		case e.steps == nil:
			unlabelled = append(unlabelled, e)
		default:
			labelled++
		}
	}
	switch {
	case labelled == 0 || !started && len(unlabelled) > 0:
		return notAMachine(fmt.Sprintf("the graph marks no first state or has no inputs, and %d of its %d edges have no label", len(unlabelled), len(unlabelled)+labelled))
	case len(unlabelled) > 0:
		e := unlabelled[0]
		return petri.Errorf(petri.CodeInvalid, 0, "the edge from %s to %s has no input in its label", draft.Quote(g.nodes[e.from].id), draft.Quote(g.nodes[e.to].id))
	}
	return nil
}

type machine struct {
	petri.Definition
	graph *graph
	// state gives each node's place, or -1.
	state  []int
	starts []int
}

func (m *machine) addStates() {
	m.state = make([]int, len(m.graph.nodes))
	for i, n := range m.graph.nodes {
		m.state[i] = -1
		if !n.isStart() {
			m.state[i] = len(m.Places)
			m.Places = append(m.Places, petri.Place{ID: n.id})
		}
	}
}

// addEdges adds a transition for each edge and input, but none that repeats another.
func (m *machine) addEdges() {
	type choice struct {
		state int
		input string
	}
	type move struct {
		choice
		to int
	}
	moves, choices, inputs := map[move]int{}, map[choice]bool{}, map[string]bool{}
	specified := make([]int, len(m.Places))
	for _, e := range m.graph.edges {
		from, to := m.state[e.from], m.state[e.to]
		if from < 0 {
			m.starts = append(m.starts, to)
			continue
		}
		for _, s := range e.steps {
			c := choice{from, s.input}
			t, repeated := moves[move{c, to}]
			if !repeated {
				t = len(m.Transitions)
				moves[move{c, to}] = t
				draft.AddEdge(&m.Definition, from, to, petri.Transition{Event: s.input})
			}
			if known, _ := m.Transitions[t].Details.Property(petri.PropertyOutput); s.output != "" && s.output != known {
				draft.AddProperty(&m.Transitions[t].Details, petri.PropertyOutput, s.output)
			}
			if !choices[c] {
				choices[c], inputs[s.input] = true, true
				specified[from]++
			}
		}
	}
	draft.NameEdges(&m.Definition)
	draft.WarnUnspecified(&m.Definition, func(state int) bool { return specified[state] < len(inputs) })
}

// warnOfLabels names the labels that were read as one input, but seem to say more.
func (m *machine) warnOfLabels() {
	var lists, chances []string
	seen := map[step]bool{}
	for _, e := range m.graph.edges {
		for _, s := range e.steps {
			if seen[s] {
				continue
			}
			if seen[s] = true; s.isList() {
				lists = append(lists, draft.Quote(strings.TrimSuffix(s.input+"/"+s.output, "/")))
			} else if s.hasProbability() {
				chances = append(chances, draft.Quote(s.input))
			}
		}
	}
	if lists != nil {
		m.Warnings = append(m.Warnings, "each of these labels was read as one input; if it lists several, give each an edge of its own: "+phrase.List(lists))
	}
	if chances != nil {
		m.Warnings = append(m.Warnings, "these labels seem to end in a probability, which was read as part of the input: "+phrase.List(chances))
	}
}

func (m *machine) markStart() {
	first := 0
	if len(m.starts) > 0 {
		first = m.starts[0]
	}
	m.Places[first].Tokens = 1
	if len(m.starts) == 0 || slices.ContainsFunc(m.starts, func(state int) bool { return state != first }) {
		m.Warnings = append(m.Warnings, "the graph does not point at one first state, so the token was put in "+m.Places[first].ID)
	}
}
