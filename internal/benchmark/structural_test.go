//go:build linux

package benchmark

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
)

// BenchmarkStructural runs the whole command, from reading the file to the proof,
// on random state machines of 1,000 places and 3,000 transitions. The time must
// not grow with the tokens.
func BenchmarkStructural(b *testing.B) {
	const nets = 10
	pnsync, dir := buildCommand(b), b.TempDir()
	var files []string
	for seed := range nets {
		file := filepath.Join(dir, fmt.Sprint(seed, ".pnml"))
		run(b, pnsync, "generate", "sm", "--size", "1000", "--transitions", "3000", "--seed", strconv.Itoa(seed), "-o", file)
		files = append(files, file)
	}
	for _, tokens := range []string{"10000", "1000000", "1000000000000"} {
		for _, goal := range []struct {
			name  string
			flags []string
		}{{"any", nil}, {"p1", []string{"--target", "p1"}}} {
			b.Run("tokens="+tokens+"/target="+goal.name, func(b *testing.B) {
				var seconds, overBound []float64
				for b.Loop() {
					for _, file := range files {
						took := run(b, pnsync, append([]string{"sync", file, "--json", "--tokens", tokens}, goal.flags...)...)
						var answer struct {
							Status, Verified string
							Length           float64
							LowerBound       float64 `json:"lower_bound"`
						}
						if err := json.Unmarshal(took.stdout, &answer); err != nil || answer.Status == "found" && answer.Verified != "proof" {
							b.Fatalf("%s: %+v, %v", file, answer, err)
						}
						if seconds = append(seconds, took.wall.Seconds()); answer.Status == "found" {
							overBound = append(overBound, answer.Length/answer.LowerBound)
						}
					}
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(geometricMean(seconds), "s/net")
				b.ReportMetric(slices.Max(seconds), "s/slowest")
				b.ReportMetric(float64(len(overBound))/float64(len(seconds)), "found/net")
				b.ReportMetric(geometricMean(overBound), "length/bound")
			})
		}
	}
}

// BenchmarkExperiment reruns the paper's study.
func BenchmarkExperiment(b *testing.B) {
	pnsync := buildCommand(b)
	for b.Loop() {
		run(b, pnsync, "experiment")
	}
}
