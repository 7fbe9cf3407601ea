// Package onearena lets the program run under ulimit -v, which batch schedulers set.
//
// A plain go build links glibc, whose malloc reserves 64 MiB of address space for
// each thread, besides 8 MiB of stack, until none is left for Go's heap. Only the
// environment and limits at start-up prevent that, so under such a limit the program
// starts itself again. The package imports little, so that it is initialized before
// the renderer.
package onearena
