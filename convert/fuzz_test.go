package convert_test

import (
	"strings"
	"testing"

	"github.com/pnsync/pnsync/pnml/petri"
)

// fuzzFormat demands of any text a coded error with a line that exists, or nets that survive conversion.
func fuzzFormat(f *testing.F, format string, targets ...string) {
	for _, s := range samples {
		if s.format == format || format == "" {
			f.Add(s.text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		nets, err := readAs(t, text, format)
		if coded, ok := err.(*petri.Error); err != nil && (!ok || coded.Line > 1+strings.Count(text, "\n")+strings.Count(text, "\r")) { //nolint:errorlint // it must not be wrapped
			t.Fatalf("got %#v: %v", err, err)
		}
		for _, net := range nets {
			for _, target := range targets {
				if len(net.Arcs) < quickArcs {
					checkTrip(t, net, target)
				}
			}
		}
	})
}

func FuzzDetection(f *testing.F) { fuzzFormat(f, "") }
func FuzzNet(f *testing.F)       { fuzzFormat(f, "net", "net", "ndr", "lola", "apt") }
func FuzzNDR(f *testing.F)       { fuzzFormat(f, "ndr", "ndr", "net") }
func FuzzLoLA(f *testing.F)      { fuzzFormat(f, "lola", "lola", "net") }
func FuzzAPT(f *testing.F)       { fuzzFormat(f, "apt", "apt", "net") }
func FuzzJSON(f *testing.F)      { fuzzFormat(f, "json", "json", "ndr", "pnml") }
func FuzzTable(f *testing.F)     { fuzzFormat(f, "table", "table") }
func FuzzDOT(f *testing.F)       { fuzzFormat(f, "dot", "table", "apt") }
func FuzzKISS2(f *testing.F)     { fuzzFormat(f, "kiss2", "table") }
