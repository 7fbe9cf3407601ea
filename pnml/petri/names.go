package petri

import (
	"cmp"
	"sync"
)

// nameIndex is built on first use, since most runs look nothing up.
type nameIndex struct {
	placesOnce, transitionsOnce, eventsOnce sync.Once
	places, transitions                     nodeNames
	events                                  map[string]int
}

type nodeNames struct {
	byID   map[string]int
	byName map[string][]int
}

func (x *nodeNames) fill(count int, node func(int) (id, name string)) {
	x.byID, x.byName = make(map[string]int, count), make(map[string][]int)
	for i := range count {
		id, name := node(i)
		x.byID[id] = i
		if name != "" {
			x.byName[name] = append(x.byName[name], i)
		}
	}
}

func (x *nodeNames) find(key string) []int {
	if i, ok := x.byID[key]; ok {
		return []int{i}
	}
	return x.byName[key]
}

// FindPlaces returns the place with that id, else all places with that name.
func (n *Net) FindPlaces(key string) []int {
	n.names.placesOnce.Do(func() {
		n.names.places.fill(len(n.Places), func(p int) (string, string) { return n.Places[p].ID, n.Places[p].Name })
	})
	return n.names.places.find(key)
}

// FindTransitions returns the transition with that id, else all with that name.
func (n *Net) FindTransitions(key string) []int {
	n.names.transitionsOnce.Do(func() {
		n.names.transitions.fill(len(n.Transitions), func(t int) (string, string) { return n.Transitions[t].ID, n.Transitions[t].Name })
	})
	return n.names.transitions.find(key)
}

// FindEvent returns the index of the event with that name.
func (n *Net) FindEvent(name string) (event int, ok bool) {
	n.names.eventsOnce.Do(func() {
		n.names.events = make(map[string]int, len(n.Events))
		for e := range n.Events {
			n.names.events[n.Events[e].Name] = e
		}
	})
	event, ok = n.names.events[name]
	return event, ok
}

// Title is the place's name for people: the one typed, else its id.
func (p *Place) Title() string { return cmp.Or(p.Name, p.ID) }

// Title is the transition's name for people: the one typed, else its id.
func (t *Transition) Title() string { return cmp.Or(t.Name, t.ID) }
