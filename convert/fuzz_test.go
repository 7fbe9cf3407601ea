package convert_test

import (
	"errors"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pnsync/pnsync/internal/corpus"
	"github.com/pnsync/pnsync/pnml/petri"
)

// checkAnyText demands a coded error on a line that exists, or nets that survive conversion.
func checkAnyText(t *testing.T, text, format string) {
	nets, err := readAs(t, text, format)
	if coded, ok := errors.AsType[*petri.Error](err); err != nil && (!ok || coded.Line > 1+strings.Count(text, "\n")+strings.Count(text, "\r")) {
		t.Fatalf("got %v for %q", err, text)
	}
	for i, net := range nets {
		if len(net.Arcs) < quickArcs {
			checkTrip(t, net, rereadable[(len(text)+i)%len(rereadable)])
		}
	}
}

func TestDamagedSamples(t *testing.T) {
	m, rounds := netMaker{rand.New(rand.NewPCG(5, 5))}, 10_000
	if corpus.Thorough() {
		rounds = 100_000
	}
	for range rounds {
		s := pick(m, samples...)
		text := s.text
		for range 1 + m.IntN(2) {
			at, from := m.IntN(len(text)+1), m.IntN(len(s.text))
			added := pick(m, "", pick(m, awkwardTexts...), s.text[from:min(from+m.IntN(12), len(s.text))])
			text = text[:at] + added + text[min(at+m.IntN(4), len(text)):]
		}
		checkAnyText(t, text, pick(m, s.format, ""))
	}
}

func fuzzFormat(f *testing.F, format string) {
	for _, s := range samples {
		if s.format == format || format == "" {
			f.Add(s.text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) { checkAnyText(t, text, format) })
}

func FuzzDetection(f *testing.F) { fuzzFormat(f, "") }
func FuzzNet(f *testing.F)       { fuzzFormat(f, "net") }
func FuzzNDR(f *testing.F)       { fuzzFormat(f, "ndr") }
func FuzzLoLA(f *testing.F)      { fuzzFormat(f, "lola") }
func FuzzAPT(f *testing.F)       { fuzzFormat(f, "apt") }
func FuzzJSON(f *testing.F)      { fuzzFormat(f, "json") }
func FuzzTable(f *testing.F)     { fuzzFormat(f, "table") }
func FuzzDOT(f *testing.F)       { fuzzFormat(f, "dot") }
func FuzzKISS2(f *testing.F)     { fuzzFormat(f, "kiss2") }
