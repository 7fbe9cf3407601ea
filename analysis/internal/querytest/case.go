// Package querytest draws random questions for tests, and answers them by the
// plain firing rule.
package querytest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pnsync/pnsync/analysis/internal/query"
	"github.com/pnsync/pnsync/pnml/petri"
)

// Case is a question with markings of its uncertainty.
type Case struct {
	query.Question
	Markings []petri.Marking
	// Next gives the index of the marking after each event. It is nil unless
	// Markings are the whole uncertainty, and closed under events.
	Next [][]int
}

// Send returns where a word takes each of the markings, less those that it makes equal.
func (c *Case) Send(tb testing.TB, word query.Word) []petri.Marking {
	tb.Helper()
	ends := slices.Clone(c.Markings)
	for event := range word.Events() {
		for i := range ends {
			next, fired, err := c.Net.Fire(ends[i], event)
			if err != nil {
				tb.Fatalf("%v: %v", c, err)
			}
			if fired {
				ends[i] = next
			}
		}
		slices.SortFunc(ends, slices.Compare)
		ends = slices.CompactFunc(ends, slices.Equal)
	}
	return ends
}

// Synchronizable decides, by merging pairs, a question that has Next and asks for all places.
func (c *Case) Synchronizable() bool {
	n := len(c.Next)
	before := make([][][]int, len(c.Net.Events))
	for event := range before {
		before[event] = make([][]int, n)
		for from, row := range c.Next {
			if c.Allows(event) {
				before[event][row[event]] = append(before[event][row[event]], from)
			}
		}
	}
	merges := make([]bool, n*n)
	var queue [][2]int
	for i, m := range c.Markings {
		if c.Target == nil || slices.Equal(m, c.Target) {
			merges[i*n+i], queue = true, append(queue, [2]int{i, i})
		}
	}
	for i := 0; i < len(queue); i++ {
		for _, sources := range before {
			for _, a := range sources[queue[i][0]] {
				for _, b := range sources[queue[i][1]] {
					if !merges[a*n+b] {
						merges[a*n+b], queue = true, append(queue, [2]int{a, b})
					}
				}
			}
		}
	}
	return len(queue) == n*n
}

// Narrow adds, each by chance, a target, places and an avoided event.
func (c *Case) Narrow(tb testing.TB, r *rand.Rand) {
	tb.Helper()
	places := len(c.Net.Places)
	switch m := c.Markings[r.IntN(len(c.Markings))]; r.IntN(5) {
	case 0:
		c.Target = slices.Clone(m)
	case 1:
		c.Target = (&Case{Question: c.Question, Markings: []petri.Marking{m}}).Send(tb, RandomWord(r, c.Net, 5))[0]
	case 2:
		c.Target = make(petri.Marking, places)
		c.Target[r.IntN(places)] = sum(m)
	}
	if r.IntN(4) == 0 {
		c.Places = slices.Sorted(slices.Values(r.Perm(places)[:1+r.IntN(places-1)]))
		c.Target = slices.Clone(c.Target)
		for p := range c.Target {
			if !slices.Contains(c.Places, p) {
				c.Target[p] = 0
			}
		}
	}
	if r.IntN(5) == 0 {
		c.Avoid = make([]bool, len(c.Net.Events))
		c.Avoid[r.IntN(len(c.Avoid))] = true
	}
}

// RandomWord draws a few short blocks, some of which repeat up to most times.
func RandomWord(r *rand.Rand, net *petri.Net, most int64) query.Word {
	word := make(query.Word, 1+r.IntN(5))
	for i := range word {
		word[i].Repeat = 1 + r.Int64N(2)*r.Int64N(most)
		for range 1 + r.IntN(5) {
			word[i].Events = append(word[i].Events, r.IntN(len(net.Events)))
		}
	}
	return word
}

func sum(m petri.Marking) (tokens int64) {
	for _, here := range m {
		tokens += here
	}
	return tokens
}

// String gives the net in the notation of nettest.Build, and then the question.
func (c *Case) String() string {
	var text strings.Builder
	for _, place := range c.Net.Places {
		fmt.Fprintf(&text, "%s=%d/%d ", place.ID, place.Tokens, place.Capacity)
	}
	for t := range c.Net.Transitions {
		fmt.Fprintf(&text, "; %s:", c.Net.Events[c.Net.EventOf(t)].Name)
		for _, kind := range []petri.ArcKind{petri.Input, petri.Read, petri.Inhibitor, petri.Reset, petri.Output} {
			for i, a := range c.Net.ArcsOfKind(t, kind) {
				if kind == petri.Output && i == 0 {
					text.WriteString(" >")
				}
				mark := map[petri.ArcKind]string{petri.Read: "?", petri.Inhibitor: "!", petri.Reset: "~"}[kind]
				fmt.Fprintf(&text, " %s%d*%s", mark, a.Weight, c.Net.Places[a.Place].ID)
			}
		}
	}
	return fmt.Sprintf("%s\n%+v", strings.NewReplacer("1*", "", "/0", "").Replace(text.String()), c.Question)
}
