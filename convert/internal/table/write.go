package table

import (
	"slices"
	"strconv"

	"github.com/pnsync/pnsync/convert/internal/draft"
	"github.com/pnsync/pnsync/convert/internal/naming"
	"github.com/pnsync/pnsync/pnml/petri"
)

// numbering is a state machine's places and events as states and letters.
type numbering struct {
	states, letters []int
}

// number keeps numbers that are names already, but gives state 0 to the first
// marked place, since a table's token starts there.
func number(net *petri.Net) numbering {
	n := numbering{
		states:  numbers(len(net.Places), func(p int) string { return net.Places[p].Title() }),
		letters: numbers(len(net.Events), func(e int) string { return net.Events[e].Name }),
	}
	if marked := slices.IndexFunc(net.Places, func(p petri.Place) bool { return p.Tokens > 0 }); marked >= 0 {
		first := slices.Index(n.states, 0)
		n.states[first], n.states[marked] = n.states[marked], 0
	}
	return n
}

// numbers returns the names as numbers if they are 0 to count-1 in some order, else the indices.
func numbers(count int, name func(int) string) []int {
	all, seen := make([]int, count), make([]bool, count)
	for i := range all {
		n, err := strconv.Atoi(name(i))
		if err != nil || n < 0 || n >= count || seen[n] {
			for j := range all {
				all[j] = j
			}
			break
		}
		all[i], seen[n] = n, true
	}
	return all
}

func (n numbering) cell(net *petri.Net, t int) int {
	return n.states[net.TransitionArcs(t)[0].Place]*len(n.letters) + n.letters[net.EventOf(t)]
}

// check refuses what is no deterministic state machine.
func check(net *petri.Net) error {
	if len(net.Transitions) == 0 {
		return petri.Errorf(petri.CodeUnsupported, 0, "a table needs at least one transition")
	}
	for t := range net.Transitions {
		arcs := net.TransitionArcs(t)
		if len(arcs) != 2 || arcs[0].Kind != petri.Input || arcs[1].Kind != petri.Output || arcs[0].Weight != 1 || arcs[1].Weight != 1 {
			return petri.Errorf(petri.CodeUnsupported, 0, "a table holds only state machines, but transition %s does not just move one token from one place to one place",
				draft.Quote(net.Transitions[t].Title()))
		}
	}
	if len(net.Events) > maxEdges/len(net.Places) {
		return petri.Errorf(petri.CodeLimit, 0, "%d events and %d places make a table of more than %d edges", len(net.Events), len(net.Places), maxEdges)
	}
	lastEvent := make([]int, len(net.Places))
	for e, event := range net.Events {
		for _, t := range event.Transitions {
			from := net.TransitionArcs(t)[0].Place
			if lastEvent[from] == e+1 {
				return petri.Errorf(petri.CodeUnsupported, 0, "a table holds only deterministic machines, but place %s feeds two transitions of event %s",
					draft.Quote(net.Places[from].Title()), draft.Quote(event.Name))
			}
			lastEvent[from] = e + 1
		}
	}
	return nil
}

// Names returns what reading the table will call each node and event, or why the net is no table.
func Names(net *petri.Net) (*naming.Names, error) {
	if err := check(net); err != nil {
		return nil, err
	}
	n := number(net)
	names := &naming.Names{Places: decimals(n.states), Events: decimals(n.letters), Transitions: make([]string, len(net.Transitions))}
	for t := range net.Transitions {
		names.Transitions[t] = draft.EdgeID(n.cell(net, t))
	}
	return names, nil
}

func decimals(numbers []int) []string {
	texts := make([]string, len(numbers))
	for i, n := range numbers {
		texts[i] = strconv.Itoa(n)
	}
	return texts
}

// Write writes a net that Names accepts. An event that a place does not feed leaves the state as it is.
func Write(w draft.Writer, net *petri.Net, _ *naming.Names) error {
	n := number(net)
	letters := len(n.letters)
	next := make([]int32, len(n.states)*letters)
	for cell := range next {
		next[cell] = int32(cell / letters)
	}
	for t := range net.Transitions {
		next[n.cell(net, t)] = int32(n.states[net.TransitionArcs(t)[1].Place])
	}
	w.Text(strconv.Itoa(letters), " ", strconv.Itoa(len(n.states)), "\n")
	for cell, to := range next {
		w.Number(int64(to))
		if (cell+1)%letters == 0 {
			w.Text("\n")
		} else {
			w.Text(" ")
		}
	}
	return nil
}
