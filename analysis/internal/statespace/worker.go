package statespace

import (
	"sync"
	"sync/atomic"
)

// A round is the work between two meetings of the goroutines. Its shape never
// depends on their number, so neither does the point at which a search stops.
const (
	tasksPerRound = 64
	// taskBytes keeps the successors of one task within a core's own cache.
	taskBytes = 64 << 10
	// tasksPerJob is the least that repays waking another goroutine.
	tasksPerJob = 2
)

// worker computes the successors of a run of markings, on one goroutine.
type worker struct {
	space *Space
	width int

	// count is the number of successors. Each has its words and its event, and
	// after lookUp its hash and its number, which is none for a new marking.
	count   int
	words   array[uint64]
	events  array[uint32]
	hashes  array[uint64]
	numbers array[uint32]
	// ends has the count after each marking that was expanded.
	ends []int
	// fired gathers the rules that were enabled at some marking.
	fired bitset

	// The rest is the codecs' scratch space.
	enabledSet bitset
	enabled    []uint32
	held, next []holding
	tokens     []int64
}

// cacheLineWords pads what one worker writes often, to keep it apart from another's.
const cacheLineWords = 16

func (s *Space) newWorker() *worker {
	size := len(s.fired)
	sets := make(bitset, 2*size+2*cacheLineWords)[cacheLineWords:]
	return &worker{space: s, fired: sets[:size], enabledSet: sets[size : 2*size]}
}

// reserve makes room for so many more successors.
func (w *worker) reserve(more int) error {
	count := w.count + more
	if count <= len(w.events.items) && count*w.width <= len(w.words.items) {
		return nil
	}
	if err := w.events.resize(w.space.budget, max(count, cap(w.events.items))); err != nil {
		return err
	}
	return w.words.resize(w.space.budget, max(count*w.width, cap(w.words.items)))
}

// add appends a successor, and returns its words for the caller to fill.
func (w *worker) add(event uint32) []uint64 {
	w.events.items[w.count] = event
	w.count++
	return w.successor(w.count - 1)
}

func (w *worker) successor(i int) []uint64 { return w.words.items[i*w.width:][:w.width] }

// expand replaces the successors with those of the markings from to to-1. On an
// error, it keeps those of the markings before the one at fault.
func (w *worker) expand(from, to int) error {
	s := w.space
	w.count, w.width, w.ends = 0, s.store.width, w.ends[:0]
	for i := from; i < to; i++ {
		before := w.count
		if err := s.codec.expand(s.store.at(i), w); err != nil {
			w.count = before
			return err
		}
		w.ends = append(w.ends, w.count)
	}
	return nil
}

// lookUp finds the hashes and numbers of the successors.
func (w *worker) lookUp() error {
	if err := w.hashes.resize(w.space.budget, w.count); err != nil {
		return err
	}
	if err := w.numbers.resize(w.space.budget, w.count); err != nil {
		return err
	}
	w.space.store.findAll(w.words.items, w.hashes.items, w.numbers.items)
	return nil
}

// follow expands markings that were expanded before, and looks up the successors.
func (w *worker) follow(from, to int) error {
	if err := w.expand(from, to); err != nil {
		return err
	}
	return w.lookUp()
}

func (w *worker) release() {
	b := w.space.budget
	w.words.release(b)
	w.events.release(b)
	w.hashes.release(b)
	w.numbers.release(b)
}

// crew shares out the tasks of a round. It hires workers as it needs them.
type crew struct {
	space   *Space
	workers []*worker
}

// run calls do for each task, and returns when all are done.
func (c *crew) run(tasks int, do func(w *worker, task int)) {
	jobs := max(min(c.space.options.Jobs, tasks/tasksPerJob), 1)
	for len(c.workers) < jobs {
		c.workers = append(c.workers, c.space.newWorker())
	}
	if jobs == 1 {
		for task := range tasks {
			do(c.workers[0], task)
		}
		return
	}
	var taken atomic.Int64
	work := func(w *worker) {
		for task := taken.Add(1) - 1; task < int64(tasks); task = taken.Add(1) - 1 {
			do(w, int(task))
		}
	}
	var helpers sync.WaitGroup
	for _, w := range c.workers[1:jobs] {
		helpers.Go(func() { work(w) })
	}
	work(c.workers[0])
	helpers.Wait()
}

func (c *crew) release() {
	for _, w := range c.workers {
		w.release()
	}
}

// round cuts the markings from to to-1 into tasks of span markings each.
type round struct{ from, to, span int }

// newRound starts at a marking, and goes as far as suits markings that have so
// many successors each.
func (s *Space) newRound(from, fanOut int) round {
	const perSuccessor = 16 // bytes for its event, hash and number
	size := (fanOut + 1) * (8*s.store.width + perSuccessor)
	span := max(taskBytes/size, 1)
	tasks := max(min(tasksPerRound, tasksPerRound*taskBytes/size), 1)
	return round{from, min(from+tasks*span, s.Len()), span}
}

func (r round) tasks() int { return (r.to - r.from + r.span - 1) / r.span }

func (r round) task(i int) (from, to int) {
	from = r.from + i*r.span
	return from, min(from+r.span, r.to)
}
