//go:build cgo

package onearena

import (
	"math"
	"os"
	"syscall"
)

const variable = "MALLOC_ARENA_MAX"

func init() {
	var limit syscall.Rlimit
	if _, set := os.LookupEnv(variable); set || syscall.Getrlimit(syscall.RLIMIT_AS, &limit) != nil || limit.Cur == math.MaxUint64 {
		return
	}
	if program, err := os.Executable(); err == nil {
		// Where this fails, the run goes on as it is.
		_ = syscall.Exec(program, os.Args, append(os.Environ(), variable+"=1"))
	}
}
