// Package nettest gives tests small nets, random nets and brute-force answers.
package nettest

import (
	"strconv"
	"strings"
	"testing"

	"github.com/pnsync/pnsync/pnml/petri"
)

// Build makes a net from lines parted by semicolons or newlines:
//
//	p=2 q=0/3 r          places with tokens and a capacity
//	a: 2*p ?q !r ~s > q  a transition on event a, with input, read, inhibitor, reset and output arcs
//
// Places are numbered as they appear, and transitions are t1, t2 and so on.
func Build(tb testing.TB, text string) *petri.Net {
	tb.Helper()
	b := builder{tb: tb, index: map[string]int{}}
	for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ';' || r == '\n' }) {
		if event, arcs, found := strings.Cut(line, ":"); found {
			b.transition(strings.TrimSpace(event), arcs)
		} else {
			b.places(line)
		}
	}
	return New(tb, b.Definition)
}

// New is petri.New for definitions that must be valid.
func New(tb testing.TB, d petri.Definition) *petri.Net {
	tb.Helper()
	net, err := petri.New(d)
	if err != nil {
		tb.Fatal(err)
	}
	return net
}

type builder struct {
	petri.Definition
	tb    testing.TB
	index map[string]int
}

func (b *builder) place(id string) int {
	if _, known := b.index[id]; !known {
		b.index[id] = len(b.Places)
		b.Places = append(b.Places, petri.Place{ID: id})
	}
	return b.index[id]
}

func (b *builder) number(text string) int64 {
	if text == "" {
		return 0
	}
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		b.tb.Fatal(err)
	}
	return n
}

func (b *builder) places(line string) {
	for field := range strings.FieldsSeq(line) {
		id, numbers, _ := strings.Cut(field, "=")
		tokens, capacity, _ := strings.Cut(numbers, "/")
		p := b.place(id)
		b.Places[p].Tokens, b.Places[p].Capacity = b.number(tokens), b.number(capacity)
	}
}

func (b *builder) transition(event, arcs string) {
	t := len(b.Transitions)
	b.Transitions = append(b.Transitions, petri.Transition{ID: "t" + strconv.Itoa(t+1), Event: event})
	side := petri.Input
	for field := range strings.FieldsSeq(arcs) {
		if field == ">" {
			side = petri.Output
			continue
		}
		arc := petri.Arc{Transition: t, Kind: side, Weight: 1}
		if kind, marked := map[byte]petri.ArcKind{'?': petri.Read, '!': petri.Inhibitor, '~': petri.Reset}[field[0]]; marked {
			arc.Kind, field = kind, field[1:]
		}
		if weight, id, found := strings.Cut(field, "*"); found {
			arc.Weight, field = b.number(weight), id
		}
		arc.Place = b.place(field)
		b.Arcs = append(b.Arcs, arc)
	}
}
