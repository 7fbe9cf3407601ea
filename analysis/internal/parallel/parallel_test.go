package parallel

import (
	"runtime"
	"sync/atomic"
	"testing"
)

func TestEachTaskRunsOnceAndNoJobOverlapsItself(t *testing.T) {
	for _, jobs := range []int{1, 2, 7} {
		for _, tasks := range []int{0, 1, 3, 1000} {
			runs, busy := make([]atomic.Int32, tasks), make([]atomic.Bool, jobs)
			Each(jobs, tasks, func(job, task int) {
				if busy[job].Swap(true) {
					t.Errorf("job %d runs twice at once", job)
				}
				runs[task].Add(1)
				runtime.Gosched()
				busy[job].Store(false)
			})
			for task := range runs {
				if count := runs[task].Load(); count != 1 {
					t.Errorf("with %d jobs, task %d of %d ran %d times", jobs, task, tasks, count)
				}
			}
		}
	}
}
