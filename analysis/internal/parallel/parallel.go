// Package parallel shares numbered tasks out among goroutines.
package parallel

import (
	"sync"
	"sync/atomic"
)

// Each calls do for the tasks 0 to tasks-1 on up to so many goroutines, of which
// the caller's is job 0, and returns when all are done. Calls with the same job
// do not overlap.
func Each(jobs, tasks int, do func(job, task int)) {
	if jobs = min(jobs, tasks); jobs <= 1 {
		for task := range tasks {
			do(0, task)
		}
		return
	}
	var taken atomic.Int64
	work := func(job int) {
		for task := taken.Add(1) - 1; task < int64(tasks); task = taken.Add(1) - 1 {
			do(job, int(task))
		}
	}
	var helpers sync.WaitGroup
	for job := 1; job < jobs; job++ {
		helpers.Go(func() { work(job) })
	}
	work(0)
	helpers.Wait()
}
