package batch

import (
	"context"
	"errors"
	"io"
	"os"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"github.com/pnsync/pnsync/internal/headroom"
	"github.com/pnsync/pnsync/pnml/petri"
)

const (
	// bytesPerFileByte is what the tersest format, a table, grows to as a net.
	bytesPerFileByte = 50
	// packingRatio is what gzip makes of a wordy net.
	packingRatio = 25
	// bytesPerNode covers a node's id, its name and the indexes that list it.
	bytesPerNode = 48
)

var errOutOfMemory = errors.New("out of memory")

// pool divides the memory into one slot for each job. A file takes as many
// slots as reading it may fill, and all of them if its search needs more.
type pool struct {
	size      int64
	slotBytes int64
	slots     *semaphore.Weighted
	// netBytes is the size of all nets in memory.
	netBytes atomic.Int64
	// stopSole stops the work that holds all slots, if there is any.
	stopSole atomic.Pointer[context.CancelCauseFunc]
}

func newPool(jobs int, memory int64) *pool {
	return &pool{size: int64(jobs), slotBytes: max(memory/int64(jobs), 1), slots: semaphore.NewWeighted(int64(jobs))}
}

// shed stops the work that has outgrown all the memory there is.
func (p *pool) shed() {
	if stop := p.stopSole.Load(); stop != nil {
		(*stop)(errOutOfMemory)
	}
}

// share is the part of a pool that one file holds.
type share struct {
	pool     *pool
	slots    int64
	netBytes int64
}

// take waits until there is room to read the input.
func (p *pool) take(ctx context.Context, in *input, alone bool) (*share, error) {
	s := &share{pool: p, slots: p.size}
	if in.err != nil {
		s.slots = 1
	} else if !alone && in.info.Mode().IsRegular() {
		s.slots = min(readingBytes(in)/p.slotBytes+1, p.size)
	}
	return s, p.slots.Acquire(ctx, s.slots)
}

func readingBytes(in *input) int64 {
	size := in.info.Size() * bytesPerFileByte
	if in.path == Stdin {
		return size * packingRatio
	}
	if file, err := os.Open(in.path); err == nil {
		defer func() { _ = file.Close() }()
		var magic [2]byte
		if _, err := io.ReadFull(file, magic[:]); err == nil && magic == [2]byte{0x1f, 0x8b} {
			return size * packingRatio
		}
	}
	return size
}

// hold records the memory that the file's nets take.
func (s *share) hold(nets []*petri.Net) {
	for _, net := range nets {
		places, transitions := len(net.Places), len(net.Transitions)
		s.netBytes += headroom.Bytes[petri.Place](places) + headroom.Bytes[petri.Transition](transitions) +
			headroom.Bytes[petri.Arc](len(net.Arcs)) + bytesPerNode*int64(places+transitions)
	}
	s.pool.netBytes.Add(s.netBytes)
}

func (s *share) whole() bool { return s.slots == s.pool.size }

// searchBytes is what a search may take: most of what the nets leave, with the
// rest for garbage.
func (s *share) searchBytes() int64 {
	held := s.netBytes
	if s.whole() {
		held = s.pool.netBytes.Load()
	}
	return max((s.slots*s.pool.slotBytes-held)/5*4, 1)
}

// grow waits until the other files have made way, and takes all slots.
func (s *share) grow(ctx context.Context) error {
	s.pool.slots.Release(s.slots)
	s.slots = 0
	if err := s.pool.slots.Acquire(ctx, s.pool.size); err != nil {
		return err
	}
	s.slots = s.pool.size
	return nil
}

// guarded runs work, and reports whether it was stopped for filling the memory.
func (s *share) guarded(ctx context.Context, work func(context.Context)) (stopped bool) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	if s.whole() {
		s.pool.stopSole.Store(&stop)
		defer s.pool.stopSole.Store(nil)
	}
	work(ctx)
	return errors.Is(context.Cause(ctx), errOutOfMemory)
}

func (s *share) release() {
	s.pool.netBytes.Add(-s.netBytes)
	s.pool.slots.Release(s.slots)
}
