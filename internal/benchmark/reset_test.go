//go:build linux

package benchmark

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// synchrowords is that tool's launcher script, with one of its configurations.
type synchrowords struct{ launcher, config string }

// findSynchrowords takes a stock configuration, and changes only its threads.
func findSynchrowords(b *testing.B, config string, threads int) synchrowords {
	b.Helper()
	launcher := peer(b, "PNSYNC_SYNCHROWORDS")
	stock, err := os.ReadFile(filepath.Join(filepath.Dir(launcher), "configs", config))
	if err != nil {
		b.Fatal(err)
	}
	const oneThread = `"threads": 1`
	if !bytes.Contains(stock, []byte(oneThread)) {
		b.Fatalf("%s lacks %s", config, oneThread)
	}
	// Its tables outgrow the usual stack from 1,000 states on.
	var stack syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_STACK, &stack); err != nil {
		b.Fatal(err)
	}
	stack.Cur = min(stack.Max, 256<<20)
	if err := syscall.Setrlimit(syscall.RLIMIT_STACK, &stack); err != nil {
		b.Fatal(err)
	}
	changed := bytes.Replace(stock, []byte(oneThread), fmt.Appendf(nil, `"threads": %d`, threads), 1)
	return synchrowords{launcher, tempFileOf(b, changed)}
}

func tempFileOf(b *testing.B, content []byte) string {
	b.Helper()
	path := filepath.Join(b.TempDir(), "input")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		b.Fatal(err)
	}
	return path
}

// compileFor keeps the tool's compilation for a size out of its times.
func (s synchrowords) compileFor(b *testing.B, states int) {
	b.Helper()
	s.solve(b, tempFileOf(b, fmt.Appendf(nil, "2 %d\n%s", states, strings.Repeat("0 0\n", states))))
}

// A resetResult is what one run proved about the length of a shortest word.
type resetResult struct {
	LowerBound int `json:"lower_bound"`
	Length     int `json:"length"`
	wall       time.Duration
}

var synchrowordsBounds = regexp.MustCompile(`word length: \[(\d+), (\d+)\]`)

func (s synchrowords) solve(b *testing.B, table string) resetResult {
	b.Helper()
	m := run(b, s.launcher, "-c", s.config, "-f", table)
	bounds := synchrowordsBounds.FindSubmatch(m.stdout)
	if bounds == nil {
		b.Fatalf("synchrowords gave no length:\n%s%s", m.stdout, m.stderr)
	}
	r := resetResult{wall: m.wall}
	r.LowerBound, _ = strconv.Atoi(string(bounds[1]))
	r.Length, _ = strconv.Atoi(string(bounds[2]))
	return r
}

func solveTable(b *testing.B, command, table, flag string) resetResult {
	b.Helper()
	m := run(b, command, "sync", table, "--json", flag)
	r := resetResult{wall: m.wall}
	if err := json.Unmarshal(m.stdout, &r); err != nil || r.Length == 0 {
		b.Fatalf("no word: %v\n%s", err, m.stdout)
	}
	return r
}

// compareResets runs both tools on random binary automata, and reports the
// total times and the mean lengths.
func compareResets(b *testing.B, command, flag string, rival synchrowords, states, seeds int, check func(ours, theirs resetResult)) {
	b.Helper()
	rival.compileFor(b, states)
	var tables []string
	for seed := 1; seed <= seeds; seed++ {
		table := run(b, command, "generate", "automaton", "--size", strconv.Itoa(states), "--letters", "2", "--seed", strconv.Itoa(seed), "--to", "table")
		tables = append(tables, tempFileOf(b, table.stdout))
	}
	var ours, theirs resetResult
	for b.Loop() {
		for _, table := range tables {
			our, their := solveTable(b, command, table, flag), rival.solve(b, table)
			check(our, their)
			ours.wall, ours.Length = ours.wall+our.wall, ours.Length+our.Length
			theirs.wall, theirs.Length = theirs.wall+their.wall, theirs.Length+their.Length
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(ours.wall.Seconds()/float64(b.N), "pnsync-s")
	b.ReportMetric(theirs.wall.Seconds()/float64(b.N), "synchrowords-s")
	b.ReportMetric(float64(ours.wall)/float64(theirs.wall), "time-ratio")
	b.ReportMetric(float64(ours.Length)/float64(b.N*seeds), "pnsync-letters")
	b.ReportMetric(float64(theirs.Length)/float64(b.N*seeds), "synchrowords-letters")
}

// BenchmarkShortest proves shortest words, beside synchrowords on its stock one
// thread and on all cores. The target is a time-ratio of 1.
func BenchmarkShortest(b *testing.B) {
	peer(b, "PNSYNC_SYNCHROWORDS")
	command := buildCommand(b)
	for _, threads := range []int{1, runtime.NumCPU()} {
		for _, states := range []int{100, 150, 200, 250} {
			b.Run(fmt.Sprintf("peer-threads=%d/states=%d", threads, states), func(b *testing.B) {
				rival := findSynchrowords(b, "exact.json", threads)
				compareResets(b, command, "--shortest", rival, states, 10, func(ours, theirs resetResult) {
					if ours.Length != theirs.Length || ours.LowerBound != theirs.LowerBound {
						b.Errorf("pnsync has %+v, and synchrowords %+v", ours, theirs)
					}
				})
			})
		}
	}
}

// BenchmarkBeam finds short words, beside the beam of synchrowords. The targets
// are a time-ratio of 0.5, and no more letters.
func BenchmarkBeam(b *testing.B) {
	rival := findSynchrowords(b, "beam.json", 1)
	command := buildCommand(b)
	for _, states := range []int{1000, 2000} {
		b.Run(fmt.Sprintf("states=%d", states), func(b *testing.B) {
			compareResets(b, command, "--method=beam", rival, states, 5, func(ours, theirs resetResult) {
				if ours.LowerBound > theirs.Length {
					b.Errorf("pnsync has the bound %d, and synchrowords a word of %d", ours.LowerBound, theirs.Length)
				}
			})
		})
	}
}
