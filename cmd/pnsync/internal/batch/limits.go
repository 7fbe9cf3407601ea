package batch

import (
	"context"
	"runtime/debug"
	"time"

	"github.com/pnsync/pnsync/analysis"
	"github.com/pnsync/pnsync/internal/phrase"
	"github.com/pnsync/pnsync/pnml/petri"
)

// Limited runs work within the net's time and its share of the memory. The
// work returns the obstacle in its result, if it has one. Where the share was
// too small, Limited waits for all the memory and runs the work again, so that
// no answer depends on the rest of the batch.
func (j *Job) Limited(work func(context.Context, analysis.Limits) (*analysis.Obstacle, error)) error {
	share := j.task.share
	obstacle, err := j.attempt(work)
	if err != nil || obstacle == nil || obstacle.Limit != analysis.LimitMemory || share.whole() {
		return err
	}
	waitingSince := time.Now()
	if share.grow(j.ctx) != nil {
		return nil // Interrupted: the first result stands.
	}
	debug.FreeOSMemory()
	if !j.deadline.IsZero() {
		j.deadline = j.deadline.Add(time.Since(waitingSince))
	}
	_, err = j.attempt(work)
	return err
}

func (j *Job) attempt(work func(context.Context, analysis.Limits) (*analysis.Obstacle, error)) (obstacle *analysis.Obstacle, err error) {
	ctx := j.ctx
	if !j.deadline.IsZero() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, j.deadline)
		defer cancel()
	}
	stopped := j.task.share.guarded(ctx, func(ctx context.Context) { obstacle, err = work(ctx, j.limits()) })
	// The work knows only its share, and that it was stopped; the user set the whole.
	message := "the work does not fit into " + j.task.batch.memoryAdvice()
	if stopped && err != nil {
		return nil, petri.Errorf(petri.CodeLimit, 0, "%s", message)
	}
	if obstacle != nil && (obstacle.Limit == analysis.LimitMemory || stopped && obstacle.Limit == analysis.LimitInterrupt) {
		*obstacle = analysis.Obstacle{Limit: analysis.LimitMemory, Message: message}
	}
	return obstacle, err
}

func (j *Job) limits() analysis.Limits {
	b, share := j.task.batch, j.task.share
	limits := b.options.Limits
	limits.MaxMemory = share.searchBytes()
	if unfinished := len(b.inputs) - int(b.finished.Load()); !share.whole() {
		// At least two, since a large net often outlasts all the others.
		limits.Jobs = max(limits.Jobs/unfinished, min(limits.Jobs, 2))
	}
	limits.Progress = func(p analysis.Progress) {
		if p.Markings > 0 {
			p.Stage += " (" + phrase.Count(p.Markings, "marking") + ")"
		}
		j.task.tell(p.Stage)
	}
	return limits
}
