// Package reset finds reset words of complete automata that are small enough
// for a table of pairs or for sets held as bit vectors. It knows nothing of nets.
package reset

import (
	"context"
	"math"
	"sync"
	"sync/atomic"

	"github.com/pnsync/pnsync/analysis/internal/automaton"
)

// minParallelWork is the least work that repays waking another thread.
const minParallelWork = 100_000

// A meter counts work, in units of very roughly a nanosecond. Goroutines share
// it. A stage that overdraws it throws away all it did, so the order in which
// they spend never shows in a result.
type meter struct {
	ctx      context.Context
	jobs     int
	maxBytes int64
	limit    int64
	spent    atomic.Int64
}

func newMeter(ctx context.Context, b automaton.Budget, workPerEffort int64) *meter {
	effort := min(int64(max(b.Effort, 1)), math.MaxInt64/4/workPerEffort)
	return &meter{ctx: ctx, jobs: max(b.Jobs, 1), maxBytes: b.MaxBytes, limit: effort * workPerEffort}
}

// spend counts work and reports whether the search may go on.
func (m *meter) spend(work int) bool {
	return m.spent.Add(int64(work)) <= m.limit && m.ctx.Err() == nil
}

func (m *meter) running() bool { return m.spend(0) }

// cancelledAt looks at the context on some rounds of a tight loop.
func (m *meter) cancelledAt(round int) bool { return round%pollInterval == 0 && m.ctx.Err() != nil }

func (m *meter) left() int64 { return m.limit - m.spent.Load() }

// lend runs a side job that may overdraw some work without ending the search.
func (m *meter) lend(work, maxBytes int64, job func(*meter)) {
	share := &meter{ctx: m.ctx, jobs: m.jobs, maxBytes: maxBytes, limit: work}
	job(share)
	m.spent.Add(min(share.spent.Load(), work))
}

// each runs tasks 0 to count-1, which take about the given work in all, until
// the context ends. Every goroutine calls newWorker once, to get its own scratch.
func (m *meter) each(count, work int, newWorker func() func(task int)) {
	var next atomic.Int64
	drain := func() {
		run := newWorker()
		for task := int(next.Add(1)) - 1; task < count && m.ctx.Err() == nil; task = int(next.Add(1)) - 1 {
			run(task)
		}
	}
	var group sync.WaitGroup
	for range min(m.jobs, count, 1+work/minParallelWork) - 1 {
		group.Go(drain)
	}
	drain()
	group.Wait()
}

// resize returns a slice of n elements with any content, in buffer if that is
// large enough.
func resize[T any](buffer []T, n int) []T {
	if n <= cap(buffer) {
		return buffer[:n]
	}
	return make([]T, n)
}

// upTo returns 0 to n-1.
func upTo(n int) []uint32 {
	ids := make([]uint32, n)
	for i := range ids {
		ids[i] = uint32(i)
	}
	return ids
}

func startStates(p automaton.Problem) []uint32 {
	if p.Start != nil {
		return p.Start
	}
	return upTo(p.States())
}

// solved reports whether the states are all in one class that p accepts.
func solved(p automaton.Problem, states []uint32) bool {
	for _, q := range states {
		if !accepts(p, q) || p.ClassOf(q) != p.ClassOf(states[0]) {
			return false
		}
	}
	return true
}

// accepts reports whether a word may end in q.
func accepts(p automaton.Problem, q uint32) bool {
	return p.Target == automaton.AnyTarget || int(p.ClassOf(q)) == p.Target
}

// settled reports whether no search can improve on an outcome.
func settled(o automaton.Outcome) bool {
	return o.Status == automaton.Impossible || o.LowerBound >= lengthToBeat(o)
}

func lengthToBeat(o automaton.Outcome) int {
	if o.Status == automaton.Found {
		return len(o.Word)
	}
	return math.MaxInt32
}

func impossible(proof automaton.Proof, states ...uint32) automaton.Outcome {
	return automaton.Outcome{Status: automaton.Impossible, Proof: proof, States: states}
}

func found(word []uint32, lowerBound int) automaton.Outcome {
	return automaton.Outcome{Status: automaton.Found, Word: word, LowerBound: lowerBound}
}
