package reset

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/pnsync/pnsync/analysis/internal/automaton"
	"github.com/pnsync/pnsync/internal/corpus"
)

func TestAllMethodsAgreeWithBruteForce(t *testing.T) {
	for seed := range uint64(3000) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p := randomProblem(seed, 1, 12, 4)
			want := bruteForce(p, startStates(p))
			greedy := Greedy(t.Context(), p, ample)
			checkSound(t, p, greedy, want)
			if p.Classic() && greedy.Status == automaton.Unknown {
				t.Fatal("Greedy left a classic problem open")
			}
			for _, known := range []automaton.Outcome{{}, greedy} {
				beam := Beam(t.Context(), p, known, ample)
				checkSound(t, p, beam, want)
				if lengthToBeat(beam) > lengthToBeat(known) || beam.LowerBound < known.LowerBound {
					t.Fatalf("Beam made %+v of %+v", beam, known)
				}
				exact := Polish(t.Context(), p, known, ample)
				checkSound(t, p, exact, want)
				if want >= 0 {
					checkShortest(t, p, exact, want)
				} else if exact.Status != automaton.Impossible {
					t.Fatalf("got %+v, want impossible", exact)
				}
			}
		})
	}
}

func TestCerny(t *testing.T) {
	for states := 2; states <= 40; states++ {
		p := classic(cerny(states))
		for _, known := range []automaton.Outcome{{}, Greedy(t.Context(), p, ample)} {
			checkShortest(t, p, Exact(t.Context(), p, known, ample), (states-1)*(states-1))
		}
	}
}

func number(t *testing.T, cell string) int {
	t.Helper()
	n, err := strconv.Atoi(cell)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

func problemOf(t *testing.T, row corpus.Row) automaton.Problem {
	t.Helper()
	return classic(randomAutomaton(number(t, row["n"]), number(t, row["letters"]), uint64(number(t, row["seed"]))))
}

func TestKnownShortestLengths(t *testing.T) {
	for _, row := range corpus.Table(t, "reset", "answers.tsv") {
		if row["shortest"] == "" || number(t, row["shortest"]) > 34 && !corpus.Thorough() {
			continue
		}
		t.Run(row["n"]+"x"+row["letters"]+"/"+row["seed"], func(t *testing.T) {
			p := problemOf(t, row)
			known := Beam(t.Context(), p, Greedy(t.Context(), p, ample), ample)
			checkShortest(t, p, Exact(t.Context(), p, known, ample), number(t, row["shortest"]))
		})
	}
}
