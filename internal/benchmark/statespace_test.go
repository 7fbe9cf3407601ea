//go:build linux

package benchmark

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pnsync/pnsync/analysis"
	"github.com/pnsync/pnsync/internal/corpus"
	"github.com/pnsync/pnsync/pnml"
	"github.com/pnsync/pnsync/pnml/petri"
)

func contestModel(b *testing.B, name string) (string, *petri.Net) {
	b.Helper()
	parts := []string{"mcc", "models", name + ".pnml"}
	nets, err := pnml.Read(b.Context(), bytes.NewReader(corpus.Read(b, parts...)), pnml.ReadOptions{})
	if err != nil {
		b.Fatal(err)
	}
	return corpus.Path(b, parts...), nets[0]
}

// exploreAll runs the command on a net, whose every verdict it must settle.
func exploreAll(b *testing.B, command, path string) (*analysis.StateSpace, measurement) {
	b.Helper()
	m := run(b, command, "analyze", "--state-space", "--events", "id", "--json", path)
	var result analysis.Analysis
	if err := json.Unmarshal(m.stdout, &result); err != nil {
		b.Fatal(err)
	}
	if s := result.StateSpace; s == nil || s.Status != analysis.SpaceComplete || s.Live == nil {
		b.Fatalf("%s was not explored: %s", path, m.stdout)
	}
	return result.StateSpace, m
}

// writeForLoLA writes a plain net. Given bounds, LoLA packs each place into just
// the bits that it needs.
func writeForLoLA(b *testing.B, net *petri.Net, bounds map[string]int64) string {
	b.Helper()
	var text strings.Builder
	var marked []string
	text.WriteString("PLACE\n")
	for p, place := range net.Places {
		if bounds != nil {
			fmt.Fprintf(&text, "SAFE %d: ", max(bounds[place.ID], 1))
		}
		fmt.Fprintf(&text, "p%d;\n", p)
		if place.Tokens > 0 {
			marked = append(marked, fmt.Sprintf("p%d:%d", p, place.Tokens))
		}
	}
	fmt.Fprintf(&text, "MARKING %s;\n", strings.Join(marked, ","))
	for t := range net.Transitions {
		arcs := func(kind petri.ArcKind) string {
			var list []string
			for _, a := range net.ArcsOfKind(t, kind) {
				list = append(list, fmt.Sprintf("p%d:%d", a.Place, a.Weight))
			}
			return strings.Join(list, ",")
		}
		fmt.Fprintf(&text, "TRANSITION t%d CONSUME %s; PRODUCE %s;\n", t, arcs(petri.Input), arcs(petri.Output))
	}
	path := filepath.Join(b.TempDir(), "net.lola")
	if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
		b.Fatal(err)
	}
	return path
}

// BenchmarkStateSpace times analyze --state-space, with components and liveness,
// beside LoLA's bare exploration. PNSYNC_LOLA names that program.
func BenchmarkStateSpace(b *testing.B) {
	lola, command := peer(b, "PNSYNC_LOLA"), buildCommand(b)
	var ratios []float64
	for _, row := range corpus.Table(b, "mcc", "lola.tsv") {
		b.Run(row["model"], func(b *testing.B) {
			path, net := contestModel(b, row["model"])
			for b.Loop() {
				space, ours := exploreAll(b, command, path)
				theirs := run(b, lola, "--nolog", "--check=full", "--stubborn=off", "--encoder=bit", "--bucketing", writeForLoLA(b, net, space.Bounds))
				counts := row["markings"] + " markings, " + row["edges"] + " edges"
				if fmt.Sprintf("%d markings, %d edges", space.Markings, space.Edges) != counts || !bytes.Contains(theirs.stderr, []byte(counts)) {
					b.Fatalf("want %s from both:\n%s\n%s", counts, ours.stdout, theirs.stderr)
				}
				ratios = append(ratios, ours.wall.Seconds()/theirs.wall.Seconds())
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(ours.wall.Seconds(), "s")
				b.ReportMetric(theirs.wall.Seconds(), "lola-s")
				b.ReportMetric(ratios[len(ratios)-1], "ratio")
				b.ReportMetric(float64(ours.peakBytes>>20), "MB")
				b.ReportMetric(float64(theirs.peakBytes>>20), "lola-MB")
			}
		})
	}
	if len(ratios) > 0 {
		b.Run("all", func(b *testing.B) {
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(geometricMean(ratios), "mean-ratio")
			b.ReportMetric(slices.Max(ratios), "worst-ratio")
		})
	}
}

// BenchmarkStateSpaceScaling shows the cost of an edge and of a marking, as more
// cards take Kanban from half a million markings to eleven million.
func BenchmarkStateSpaceScaling(b *testing.B) {
	const fixedBytes = 64 << 20
	_, net := contestModel(b, "Kanban-PT-00005")
	command := buildCommand(b)
	for cards := 4; cards <= 6; cards++ {
		b.Run("cards="+strconv.Itoa(cards), func(b *testing.B) {
			d := net.Definition
			d.Places = slices.Clone(d.Places)
			for p := range d.Places {
				d.Places[p].Tokens = min(d.Places[p].Tokens, 1) * int64(cards)
			}
			scaled, err := petri.New(d)
			if err != nil {
				b.Fatal(err)
			}
			path := writeForLoLA(b, scaled, nil)
			for b.Loop() {
				space, m := exploreAll(b, command, path)
				b.ReportMetric(float64(space.Markings), "markings")
				b.ReportMetric(float64(m.wall)/float64(space.Edges), "ns/edge")
				b.ReportMetric(float64(m.peakBytes>>20), "MB")
				b.ReportMetric(float64(max(m.peakBytes-fixedBytes, 0))/float64(space.Markings), "B/marking-above-64MB")
			}
		})
	}
}
