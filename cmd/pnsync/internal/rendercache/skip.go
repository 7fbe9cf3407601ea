//go:build gc && !go1.27

package rendercache

import _ "unsafe" // for go:linkname

// Go runs a package's initializers unless the first word of its init task says
// that they are done. That is no public interface, so the build constraint names
// the release that it was checked in; with any other, every command loads Graphviz.
const initDone = 2

//go:linkname wasmInit github.com/goccy/go-graphviz/internal/wasm..inittask
var wasmInit uint32

//go:linkname cgraphInit github.com/goccy/go-graphviz/cgraph..inittask
var cgraphInit uint32

//go:linkname gvcInit github.com/goccy/go-graphviz/gvc..inittask
var gvcInit uint32

//go:linkname graphvizInit github.com/goccy/go-graphviz..inittask
var graphvizInit uint32

// skipRenderer keeps go-graphviz from being initialized, which takes most of a
// small run's time. Nothing may call the renderer afterwards.
func skipRenderer() (skipped bool) {
	wasmInit, cgraphInit, gvcInit, graphvizInit = initDone, initDone, initDone, initDone
	return true
}
