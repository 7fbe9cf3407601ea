package main

import (
	"bytes"
	"encoding/json"
	"os/exec"
	"strconv"
	"testing"

	"github.com/pnsync/pnsync/internal/corpus"
)

// quickLength is the longest shortest word of a random automaton that is proven
// in a few hundredths of a second.
const quickLength = 32

// outputOf runs the command, which TestMain has put on the path.
func outputOf(t *testing.T, stdin []byte, args ...string) []byte {
	t.Helper()
	var stderr bytes.Buffer
	command := exec.CommandContext(t.Context(), "pnsync", args...)
	command.Stdin, command.Stderr = bytes.NewReader(stdin), &stderr
	stdout, err := command.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s%s", args, err, stdout, stderr.Bytes())
	}
	return stdout
}

func wantShortest(t *testing.T, path string, stdin []byte, want string) {
	t.Helper()
	var got struct {
		Length     json.Number
		LowerBound json.Number `json:"lower_bound"`
		Shortest   bool
	}
	if err := json.Unmarshal(outputOf(t, stdin, "sync", path, "--shortest", "--json"), &got); err != nil {
		t.Fatal(err)
	}
	if got.Length.String() != want || got.LowerBound.String() != want || !got.Shortest {
		t.Errorf("%s: got %+v, want length %s", path, got, want)
	}
}

func TestShortestOfCernyAutomata(t *testing.T) {
	for states := 2; states <= 20; states++ {
		table := outputOf(t, nil, "generate", "cerny", "--size", strconv.Itoa(states), "--to", "table")
		wantShortest(t, "-", table, strconv.Itoa((states-1)*(states-1)))
	}
}

func TestShortestOfRandomAutomata(t *testing.T) {
	for _, row := range corpus.Table(t, "reset", "answers.tsv") {
		if length, err := strconv.Atoi(row["shortest"]); err != nil || length > quickLength && !corpus.Thorough() {
			continue
		}
		t.Run(row["n"]+"x"+row["letters"]+"/"+row["seed"], func(t *testing.T) {
			table := outputOf(t, nil, "generate", "automaton", "--size", row["n"], "--letters", row["letters"], "--seed", row["seed"], "--to", "table")
			wantShortest(t, "-", table, row["shortest"])
		})
	}
}

func TestShortestOfRealModels(t *testing.T) {
	for _, row := range corpus.Table(t, "machines", "answers.tsv") {
		if want, known := row["shortest"]; known {
			wantShortest(t, corpus.Path(t, "machines", row["file"]), nil, want)
		}
	}
	for _, row := range corpus.Table(t, "mcc", "answers.tsv") {
		if want, known := row["shortest"]; known {
			wantShortest(t, corpus.Path(t, "mcc", "models", row["model"]+".pnml"), nil, want)
		}
	}
}
