// Package draft holds what the text formats share: nets and state machines that
// grow name by name, numbers, the first lines of a file, and buffered output.
package draft

import (
	"cmp"
	"math"
	"strconv"

	"github.com/pnsync/pnsync/internal/headroom"
	"github.com/pnsync/pnsync/pnml/petri"
)

// maxFinalEntries bounds final markings times places. A final marking is
// stored in full however short its text, and real nets have one or two.
const maxFinalEntries = 1 << 24

// Net is a definition whose nodes can be found by id.
type Net struct {
	petri.Definition
	places, transitions map[string]int
}

// NewNet returns an empty draft.
func NewNet() *Net {
	return &Net{places: map[string]int{}, transitions: map[string]int{}}
}

// FindPlace returns the index of a place that was added before.
func (n *Net) FindPlace(id string) (int, bool) {
	p, ok := n.places[id]
	return p, ok
}

// FindTransition returns the index of a transition that was added before.
func (n *Net) FindTransition(id string) (int, bool) {
	t, ok := n.transitions[id]
	return t, ok
}

// Place returns the index of a place, and adds the place if it is new.
func (n *Net) Place(id string) int {
	p, known := n.places[id]
	if !known {
		p = len(n.Places)
		n.places[id] = p
		n.Places = append(n.Places, petri.Place{ID: id})
	}
	return p
}

// Transition returns the index of a transition, and adds the transition if it is new.
func (n *Net) Transition(id string) int {
	t, known := n.transitions[id]
	if !known {
		t = len(n.Transitions)
		n.transitions[id] = t
		n.Transitions = append(n.Transitions, petri.Transition{ID: id})
	}
	return t
}

// MakeRoom lets the next calls of Place and Transition add a node each, unless memory is short.
func (n *Net) MakeRoom(line int) error {
	return cmp.Or(headroom.Grow(&n.Places, "place", line), headroom.Grow(&n.Transitions, "transition", line))
}

// DeclarePlace adds a place that must be new.
func (n *Net) DeclarePlace(id string, line int) (*petri.Place, error) {
	return declare(&n.Places, n.places, petri.Place{ID: id}, "place", id, line)
}

// DeclareTransition adds a transition that must be new.
func (n *Net) DeclareTransition(id string, line int) (*petri.Transition, error) {
	return declare(&n.Transitions, n.transitions, petri.Transition{ID: id}, "transition", id, line)
}

func declare[Node any](nodes *[]Node, index map[string]int, node Node, noun, id string, line int) (*Node, error) {
	if _, known := index[id]; known {
		return nil, petri.Errorf(petri.CodeInvalid, line, "%s %s is declared twice", noun, Quote(id))
	}
	if err := headroom.Append(nodes, node, noun, line); err != nil {
		return nil, err
	}
	index[id] = len(*nodes) - 1
	return &(*nodes)[len(*nodes)-1], nil
}

// AddArc adds an arc between nodes that were added before.
func (n *Net) AddArc(a petri.Arc, line int) error { return headroom.Append(&n.Arcs, a, "arc", line) }

// DeclaredPlace returns the index of a place that must exist.
func (n *Net) DeclaredPlace(id string, line int) (int, error) {
	p, known := n.places[id]
	if !known {
		return 0, petri.Errorf(petri.CodeInvalid, line, "place %s is not declared", Quote(id))
	}
	return p, nil
}

// DeclaredTransition returns the index of a transition that must exist.
func (n *Net) DeclaredTransition(id string, line int) (int, error) {
	t, known := n.transitions[id]
	if !known {
		return 0, petri.Errorf(petri.CodeInvalid, line, "transition %s is not declared", Quote(id))
	}
	return t, nil
}

// AddTokens adds to a count of place p's tokens.
func (n *Net) AddTokens(count *int64, p int, tokens int64, line int) error {
	if *count > math.MaxInt64-tokens {
		return petri.Errorf(petri.CodeInvalid, line, "the tokens of place %s add up beyond %d", Quote(n.Places[p].ID), int64(math.MaxInt64))
	}
	*count += tokens
	return nil
}

// AddFinalMarking adds an empty final marking, once all places are known.
func (n *Net) AddFinalMarking(line int) (petri.Marking, error) {
	if (len(n.FinalMarkings)+1)*len(n.Places) > maxFinalEntries {
		return nil, petri.Errorf(petri.CodeLimit, line, "the final markings have more than %d entries in all", maxFinalEntries)
	}
	m := make(petri.Marking, len(n.Places))
	n.FinalMarkings = append(n.FinalMarkings, m)
	return m, nil
}

// Details returns what d points at, which it makes first if need be.
func Details(d **petri.Details) *petri.Details {
	if *d == nil {
		*d = new(petri.Details)
	}
	return *d
}

// AddProperty appends a property to details that may not exist yet.
func AddProperty(d **petri.Details, name, value string) {
	details := Details(d)
	details.Properties = append(details.Properties, petri.Property{Name: name, Value: value})
}

// Count parses a marking, weight or size, which what names in errors.
func Count(word, what string, line int) (int64, error) {
	if !IsDigits(word) {
		if len(word) > 1 && word[0] == '-' && IsDigits(word[1:]) {
			return 0, petri.Errorf(petri.CodeInvalid, line, "the %s %s is negative", what, Quote(word))
		}
		return 0, petri.Errorf(petri.CodeSyntax, line, "the %s must be a whole number, not %s", what, Quote(word))
	}
	count, err := strconv.ParseInt(word, 10, 64)
	if err != nil {
		return 0, TooLarge(word, what, line)
	}
	return count, nil
}

// TooLarge is the error for a number that no int64 holds.
func TooLarge(word, what string, line int) error {
	return petri.Errorf(petri.CodeInvalid, line, "the %s %s is beyond %d", what, Quote(word), int64(math.MaxInt64))
}

// CheckInt32 refuses a net with a count that a tool's 32-bit integers would misread.
func CheckInt32(net *petri.Net, tool string) error {
	tooLarge := func(p int, what string, count int64) error {
		return petri.Errorf(petri.CodeUnsupported, 0, "%s counts only to %d, but place %s has %s %d", tool, math.MaxInt32, Quote(net.Places[p].Title()), what, count)
	}
	for p := range net.Places {
		if tokens := net.Places[p].Tokens; tokens > math.MaxInt32 {
			return tooLarge(p, "the marking", tokens)
		}
	}
	for _, a := range net.Arcs {
		if a.Weight > math.MaxInt32 && a.Kind <= petri.Output {
			return tooLarge(a.Place, "an arc of weight", a.Weight)
		}
	}
	return nil
}
