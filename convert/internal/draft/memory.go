package draft

import (
	"reflect"
	"runtime/debug"

	"github.com/pnsync/pnsync/internal/phrase"
	"github.com/pnsync/pnsync/pnml/petri"
)

const (
	// unchecked is the length up to which a list is too small to matter.
	unchecked = 1 << 16
	// growthCost is how many times its size a list takes while it grows: the old
	// array, the larger new one, and the text and names that come with it.
	growthCost = 3
)

// checkMemory refuses what would not fit the process's memory limit, if it has
// one. Two bytes of text can stand for an arc, and a single allocation can
// overshoot the limit by more than any watcher could catch in time.
func checkMemory(count int, noun string, bytesEach int64, line int) error {
	if need, limit := int64(count)*bytesEach, debug.SetMemoryLimit(-1); need > limit {
		return petri.Errorf(petri.CodeLimit, line, "%s need %d MiB, but the memory limit is %d MiB", phrase.Count(count, noun), need>>20, limit>>20)
	}
	return nil
}

// Append adds an item to a list of such nouns, unless memory is too short for the list to grow.
func Append[T any](list *[]T, item T, noun string, line int) error {
	if count := len(*list); count == cap(*list) && count > unchecked {
		if err := checkMemory(count, noun, growthCost*int64(reflect.TypeFor[T]().Size()), line); err != nil {
			return err
		}
	}
	*list = append(*list, item)
	return nil
}
