package structure

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/pnsync/pnsync/internal/corpus"
	"github.com/pnsync/pnsync/internal/nettest"
	"github.com/pnsync/pnsync/pnml"
)

func BenchmarkContestCovers(b *testing.B) {
	rows := corpus.Table(b, "mcc", "answers.tsv")
	var complete int
	var slowest time.Duration
	for _, row := range rows {
		nets, err := pnml.Read(b.Context(), bytes.NewReader(corpus.Read(b, "mcc", "models", row["model"]+".pnml")), pnml.ReadOptions{})
		if err != nil {
			b.Fatal(err)
		}
		start := time.Now()
		covering := Cover(b.Context(), nets[0])
		took := time.Since(start)
		if slowest = max(slowest, took); covering.Complete {
			complete++
		}
		if !covering.Complete || took > 100*time.Millisecond {
			b.Logf("%s: complete %t after %v", row["model"], covering.Complete, took)
		}
	}
	b.ReportMetric(100*float64(complete)/float64(len(rows)), "%complete")
	b.ReportMetric(slowest.Seconds(), "slowest-s")
}

// BenchmarkStructure should show a level time for each node as the nets grow.
func BenchmarkStructure(b *testing.B) {
	// Each shape is a cell, repeated with its own number and its neighbour's.
	for _, shape := range []struct{ name, cell string }{
		{"ring", "a: p%[1]d > p%[2]d;"},
		{"philosophers", "a%[1]d: think%[1]d fork%[1]d fork%[2]d > eat%[1]d; b%[1]d: eat%[1]d > think%[1]d fork%[1]d fork%[2]d;"},
		{"fork-join", "a%[1]d: p%[1]d > l%[1]d r%[1]d; b%[1]d: l%[1]d r%[1]d > p%[2]d;"},
		{"mutex", "a%[1]d: idle%[1]d lock > busy%[1]d; b%[1]d: busy%[1]d > idle%[1]d lock; c%[1]d: idle%[2]d > idle%[2]d;"},
	} {
		for _, cells := range []int{5_000, 50_000} {
			var text strings.Builder
			for i := range cells {
				fmt.Fprintf(&text, shape.cell, i, (i+1)%cells)
			}
			net := nettest.Build(b, text.String())
			nodes := len(net.Places) + len(net.Transitions)
			b.Run(fmt.Sprint(shape.name, "/", nodes), func(b *testing.B) {
				for b.Loop() {
					Classify(net)
					Conflicts(net)
					if _, err := Components(b.Context(), net); err != nil || !Cover(b.Context(), net).Complete {
						b.Fatal("not finished", err)
					}
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*nodes), "ns/node")
			})
		}
	}
}
