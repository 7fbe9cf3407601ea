//go:build !linux

package memory

import "math"

func roomUnderUlimit() uint64 { return math.MaxUint64 }
