//go:build cgo

package onearena

import (
	"math"
	"os"
	"syscall"
)

const (
	variable = "MALLOC_ARENA_MAX"
	// threadStack is ample, since Go code runs on stacks of its own.
	threadStack = 512 << 10
)

func init() {
	var limit syscall.Rlimit
	if _, set := os.LookupEnv(variable); set || syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur == math.MaxUint64 {
		return
	}
	program, err := os.Executable()
	if err != nil {
		return
	}
	// Where a start fails, the run goes on as it is.
	restart := func() { _ = syscall.Exec(program, os.Args, append(os.Environ(), variable+"=1")) }
	var stack syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_STACK, &stack) == nil && stack.Cur > threadStack {
		_ = syscall.Setrlimit(syscall.RLIMIT_STACK, &syscall.Rlimit{Cur: threadStack, Max: stack.Max})
		restart()
		// A long list of arguments needs the larger stack.
		_ = syscall.Setrlimit(syscall.RLIMIT_STACK, &stack)
	}
	restart()
}
