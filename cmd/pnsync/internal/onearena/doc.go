// Package onearena lets the program run under ulimit -v, which batch schedulers set.
//
// A plain go build links glibc, whose malloc reserves 64 MiB of address space for
// each thread, until none is left for Go's heap. Only the environment at start-up
// prevents that, so under such a limit the program starts itself again. The
// package imports little, so that it is initialized before the renderer.
package onearena
