package memory

import (
	"fmt"
	"math"
	"os"

	"golang.org/x/sys/unix"
)

// roomUnderUlimit is what ulimit -v and -d, which batch schedulers set, still allow.
func roomUnderUlimit() uint64 {
	var mapped, data, other uint64
	if pages, err := os.ReadFile("/proc/self/statm"); err == nil {
		_, _ = fmt.Sscan(string(pages), &mapped, &other, &other, &other, &other, &data)
	}
	room := uint64(math.MaxUint64)
	for resource, used := range map[int]uint64{unix.RLIMIT_AS: mapped, unix.RLIMIT_DATA: data} {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) == nil {
			room = min(room, limit.Cur-min(limit.Cur, used*uint64(os.Getpagesize())))
		}
	}
	return room
}
