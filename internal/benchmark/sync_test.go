//go:build linux

package benchmark

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/pnsync/pnsync/internal/corpus"
)

// undecidedNets are too large for the program that gave the known answers.
var undecidedNets = []string{"Kanban-PT-00005", "FMS-PT-00005"}

type syncAnswer struct {
	measurement
	Status string
	Length float64
}

func runSync(b *testing.B, command string, args ...string) syncAnswer {
	b.Helper()
	answer := syncAnswer{measurement: run(b, command, append([]string{"sync", "--json"}, args...)...)}
	if err := json.Unmarshal(answer.stdout, &answer); err != nil {
		b.Fatal(args, err)
	}
	return answer
}

// BenchmarkSyncContest synchronizes contest nets with the default flags, and
// compares the lengths with those of a random walk.
func BenchmarkSyncContest(b *testing.B) {
	rows, command := corpus.Table(b, "mcc", "answers.tsv"), buildCommand(b)
	for b.Loop() {
		var slowest syncAnswer
		var slowestName string
		var ratios []float64
		decided := 0
		for _, row := range rows {
			name, known := row["model"], row["synchronizing"]
			if known == "" && !slices.Contains(undecidedNets, name) {
				continue
			}
			got := runSync(b, command, "--events", "id", corpus.Path(b, "mcc", "models", name+".pnml"))
			if known == "" {
				b.Logf("%s: %s, %.0f events, %v, %d MB", name, got.Status, got.Length, got.wall.Round(time.Millisecond), got.peakBytes/1e6)
			} else if (got.Status == "found") != (known == "yes") {
				b.Errorf("%s: got %s, but synchronizing is %s", name, got.Status, known)
			}
			if walk, err := strconv.ParseFloat(row["random_walk_length"], 64); err == nil {
				ratios = append(ratios, got.Length/walk)
			}
			if decided++; got.wall > slowest.wall {
				slowest, slowestName = got, name
			}
		}
		b.Logf("the slowest is %s", slowestName)
		b.ReportMetric(float64(decided), "nets")
		b.ReportMetric(slowest.wall.Seconds(), "slowest-s")
		b.ReportMetric(geometricMean(ratios), "length/walk")
	}
}

// BenchmarkSyncMillion synchronizes a random binary automaton of a million states.
func BenchmarkSyncMillion(b *testing.B) {
	command, file := buildCommand(b), filepath.Join(b.TempDir(), "million.txt")
	run(b, command, "generate", "automaton", "--size", "1000000", "--to", "table", "-o", file)
	for b.Loop() {
		got := runSync(b, command, file)
		if got.Status != "found" {
			b.Fatalf("got %s", got.stdout)
		}
		b.ReportMetric(got.wall.Seconds(), "s")
		b.ReportMetric(float64(got.peakBytes)/1e6, "MB")
		b.ReportMetric(got.Length, "events")
	}
}
