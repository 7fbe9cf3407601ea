// Package experiment draws seeded random nets, and reruns the study of Pocci,
// Demongodin, Giambiasi and Giua (arXiv:1307.2427) on them. The same arguments
// give the same net in every release and on every platform.
package experiment

import (
	"strconv"

	"github.com/pnsync/pnsync/internal/phrase"
	"github.com/pnsync/pnsync/internal/splitmix"
	"github.com/pnsync/pnsync/pnml/petri"
)

// maxTransitions keeps a generated net within about 4 GB of memory.
const maxTransitions = 16_000_000

// StateMachine draws a deterministic, strongly connected state machine with one
// token. The size of its alphabet is uniform between the least that determinism
// allows and the number of transitions. A cycle in random order joins all
// places; each further transition joins two different places, and all draw their
// events uniformly.
func StateMachine(places, transitions int, seed uint64) (*petri.Net, error) {
	if places < 1 || transitions < places {
		return nil, petri.Errorf(petri.CodeUsage, 0,
			"a strongly connected state machine needs a place, and as many transitions as places; asked for %s and %s",
			phrase.Count(places, "place"), phrase.Count(transitions, "transition"))
	}
	if transitions > maxTransitions {
		return nil, tooLarge()
	}
	random := splitmix.Source(seed)
	fewest := (transitions + places - 1) / places
	alphabet := fewest + random.Below(transitions-fewest+1)
	order := shuffled(places, &random)

	d := newMachine(places, transitions, "p", 1)
	d.ID = "sm"
	taken := make(map[[2]int]bool, transitions)
	for t := range transitions {
		from, to, event := order[t%places], order[(t+1)%places], random.Below(alphabet)
		if t >= places {
			for from = random.Below(places); taken[[2]int{from, event}]; {
				from, event = random.Below(places), random.Below(alphabet)
			}
			to = (from + 1 + random.Below(max(places-1, 1))) % places
		}
		taken[[2]int{from, event}] = true
		addEdge(&d, petri.Transition{ID: "t" + strconv.Itoa(t+1), Event: "e" + strconv.Itoa(event+1)}, from, to)
	}
	return petri.New(d)
}

func shuffled(count int, random *splitmix.Source) []int {
	order := make([]int, count)
	for i := range order {
		j := random.Below(i + 1)
		order[i] = order[j]
		order[j] = i
	}
	return order
}

// Automaton draws a complete automaton, as a state machine with one token whose
// places and events are named by their numbers from 0. For each state in turn,
// the successor under each letter is a draw of splitmix64 modulo states.
func Automaton(states, letters int, seed uint64) (*petri.Net, error) {
	random := splitmix.Source(seed)
	return complete("automaton", states, letters, func(int, int) int { return random.Below(states) })
}

// Cerny returns Černý's automaton, named like those of Automaton. Its shortest
// synchronizing sequence has (states-1)² events: event 0 turns the cycle of all
// states, and event 1 moves state 0 alone.
func Cerny(states int) (*petri.Net, error) {
	return complete("cerny", states, 2, func(state, letter int) int {
		if letter == 0 || state == 0 {
			return (state + 1) % states
		}
		return state
	})
}

func complete(id string, states, letters int, successor func(state, letter int) int) (*petri.Net, error) {
	if states < 1 || letters < 1 {
		return nil, petri.Errorf(petri.CodeUsage, 0, "an automaton needs a state and a letter; asked for %s and %s", phrase.Count(states, "state"), phrase.Count(letters, "letter"))
	}
	if states > maxTransitions/letters {
		return nil, tooLarge()
	}
	names := make([]string, letters)
	for letter := range names {
		names[letter] = strconv.Itoa(letter)
	}
	d := newMachine(states, states*letters, "", 0)
	d.ID = id
	for state := range states {
		for letter, name := range names {
			transition := petri.Transition{ID: "t" + strconv.Itoa(len(d.Transitions)), Label: name}
			addEdge(&d, transition, state, successor(state, letter))
		}
	}
	return petri.New(d)
}

func tooLarge() error {
	return petri.Errorf(petri.CodeLimit, 0, "a generated net has at most %s", phrase.Count(maxTransitions, "transition"))
}

// newMachine numbers the places from first, and puts one token in the first.
func newMachine(places, transitions int, prefix string, first int) petri.Definition {
	d := petri.Definition{
		Places:      make([]petri.Place, places),
		Transitions: make([]petri.Transition, 0, transitions),
		Arcs:        make([]petri.Arc, 0, 2*transitions),
	}
	for p := range d.Places {
		d.Places[p].ID = prefix + strconv.Itoa(first+p)
	}
	d.Places[0].Tokens = 1
	return d
}

func addEdge(d *petri.Definition, transition petri.Transition, from, to int) {
	t := len(d.Transitions)
	d.Transitions = append(d.Transitions, transition)
	d.Arcs = append(d.Arcs,
		petri.Arc{Place: from, Transition: t, Kind: petri.Input, Weight: 1},
		petri.Arc{Place: to, Transition: t, Kind: petri.Output, Weight: 1})
}
