package draft

import (
	"reflect"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/pnsync/pnsync/internal/phrase"
	"github.com/pnsync/pnsync/pnml/petri"
)

const (
	// unchecked is the length up to which a list is too small to matter.
	unchecked = 1 << 16
	// growthPercent is what a list adds to the heap as it grows: the larger new
	// array, and the names that will fill it.
	growthPercent = 200
)

// checkMemory refuses what would not fit the process's memory limit, if it has
// one, beside what is held already. Two bytes of text can stand for an arc, and a
// single allocation can overshoot the limit by more than any watcher could catch in time.
func checkMemory(count int, noun string, bytesEach int64, line int) error {
	need, limit := int64(count)*bytesEach, debug.SetMemoryLimit(-1)
	if count <= unchecked || need+heapBytes() <= limit {
		return nil
	}
	runtime.GC()
	if need += heapBytes(); need > limit {
		return petri.Errorf(petri.CodeLimit, line, "with %s, reading needs %d MiB, but the memory limit is %d MiB", phrase.Count(count, noun), need>>20, limit>>20)
	}
	return nil
}

// heapBytes counts garbage too.
func heapBytes() int64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}

// Append adds an item to a list of such nouns, unless memory is too short for the list to grow.
func Append[T any](list *[]T, item T, noun string, line int) error {
	if count := len(*list); count == cap(*list) {
		if err := checkMemory(count, noun, int64(reflect.TypeFor[T]().Size())*growthPercent/100, line); err != nil {
			return err
		}
	}
	*list = append(*list, item)
	return nil
}
