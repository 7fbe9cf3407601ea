package convert_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pnsync/pnsync/internal/nettest"
	"github.com/pnsync/pnsync/pnml/petri"
)

// awkwardTexts are the keywords, punctuation and oddities of all the formats.
var awkwardTexts = []string{
	"a", "a", "a_2", "a b", "a_b", "tr", "pl", "net", "e", "n", "w", "h", "0", "1", "007", "1.5", "-1", "2K", "{", "}", "{a}", `\`, `a\n`, `"`, "'", "#x", "a#",
	"PLACE", "SAFE", "SORT", "VAR", "FORMULA", "/*", "//", "a;b", "a:b", "a,b", "->", "*", "?", "PN", "LTS", ".places", "label", "=1+1", "<a>&",
	"é", "状態", "two\nlines", "tab\t", " padded ", "p1", "t1", "p1_free", "unused", "\u00a0", "\u2028",
}

type netMaker struct{ *rand.Rand }

func pick[T any](m netMaker, from ...T) T { return from[m.IntN(len(from))] }

func (m netMaker) sometimes() bool { return m.IntN(4) == 0 }

func (m netMaker) text() string {
	if m.IntN(2) == 0 {
		return ""
	}
	return pick(m, awkwardTexts...)
}

func (m netMaker) point() *petri.Point {
	if m.sometimes() {
		return nil
	}
	return &petri.Point{X: float64(m.IntN(4000)-200) / 4, Y: float64(m.IntN(600) - 30)}
}

func (m netMaker) details(isArc bool) *petri.Details {
	if !m.sometimes() {
		return nil
	}
	d := &petri.Details{}
	for range m.IntN(3) {
		d.Properties = append(d.Properties, petri.Property{
			Name:  pick(m, "rate", "label", "name", "safe", "fairness", "description", "timed", "two words"),
			Value: pick(m, "2", "weak", "true", pick(m, awkwardTexts...)),
		})
	}
	if m.sometimes() {
		d.Interval = &petri.Interval{Low: pick(m, "0", "2", "2.0", "2.5"), High: pick(m, "", "2", "7"), LowOpen: m.sometimes(), HighOpen: m.sometimes()}
	}
	if m.sometimes() {
		d.ToolData = []petri.ToolData{{Tool: "x", Version: "1", XML: `<toolspecific tool="x" version="1"><y/></toolspecific>`}}
	}
	for isArc && m.IntN(2) == 0 {
		d.Bends = append(d.Bends, petri.Point{X: float64(m.IntN(500)), Y: float64(m.IntN(500))})
	}
	return d
}

// awkwardNet draws a net that has some of everything that a net can have.
func awkwardNet(t *testing.T, seed uint64) *petri.Net {
	m := netMaker{rand.New(rand.NewPCG(seed, 0))}
	d := nettest.RandomNet(t, m.Rand).Definition
	if m.sometimes() {
		d = nettest.RandomMachine(t, m.Rand, 1+m.IntN(4), 2, 1).Definition
	}
	d.ID, d.Name, d.Details, d.Arcs = m.text(), m.text(), m.details(false), slices.Clone(d.Arcs)
	for i := range d.Places {
		p := &d.Places[i]
		p.Name, p.Position, p.Details = m.text(), m.point(), m.details(false)
	}
	for i := range d.Transitions {
		u := &d.Transitions[i]
		u.Name, u.Position, u.Details, u.Silent = m.text(), m.point(), m.details(false), m.IntN(10) == 0
		if m.sometimes() {
			u.Event, u.Label = m.text(), m.text()
		}
		if m.IntN(10) == 0 {
			d.Priorities = append(d.Priorities, petri.Priority{Higher: i, Lower: m.IntN(len(d.Transitions))})
			d.Arcs = append(d.Arcs, petri.Arc{Transition: i, Kind: pick(m, petri.Stopwatch, petri.StopwatchInhibitor), Weight: 2})
		}
	}
	for i := range d.Arcs {
		d.Arcs[i].Details = m.details(true)
	}
	for m.sometimes() {
		d.Notes = append(d.Notes, petri.Note{ID: m.text(), Text: m.text(), Position: m.point()})
		final := make(petri.Marking, len(d.Places))
		final[m.IntN(len(final))] = m.Int64N(3)
		d.FinalMarkings = append(d.FinalMarkings, final)
	}
	return nettest.New(t, d)
}

func TestAwkwardNetsSurviveOrAreListed(t *testing.T) {
	for _, format := range rereadable {
		t.Run(format, func(t *testing.T) {
			for seed := range uint64(400) {
				checkTrip(t, awkwardNet(t, seed), format)
			}
		})
	}
}

func TestNetsWithFewNodesSurvive(t *testing.T) {
	for _, text := range []string{"", "p=1", "a:", "a: > p"} {
		for _, format := range rereadable {
			checkTrip(t, nettest.Build(t, text), format)
		}
	}
}
