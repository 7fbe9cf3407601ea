package statespace

import (
	"bytes"
	"strconv"
	"testing"
	"time"

	"github.com/pnsync/pnsync/internal/corpus"
	"github.com/pnsync/pnsync/pnml"
)

// BenchmarkContest times the two stages apart, on the large nets of the contest.
func BenchmarkContest(b *testing.B) {
	for _, row := range corpus.Table(b, "mcc", "answers.tsv") {
		if markings, err := strconv.Atoi(row["markings"]); err != nil || markings < 250_000 || markings > defaultMaxMarkings {
			continue
		}
		b.Run(row["model"], func(b *testing.B) {
			nets, err := pnml.Read(b.Context(), bytes.NewReader(corpus.Read(b, "mcc", "models", row["model"]+".pnml")), pnml.ReadOptions{})
			if err != nil {
				b.Fatal(err)
			}
			net := ownEvents(nets[0])
			for b.Loop() {
				start := time.Now()
				s, err := Explore(b.Context(), net, nil, Options{})
				if err != nil {
					b.Fatal(err)
				}
				listing := time.Since(start)
				edges := float64(s.Survey(b.Context()).Edges)
				b.ReportMetric(float64(listing)/edges, "list-ns/edge")
				b.ReportMetric(float64(time.Since(start)-listing)/edges, "survey-ns/edge")
				b.ReportMetric(float64(s.Bytes())/float64(s.Len()), "B/marking")
				s.Close()
			}
		})
	}
}
