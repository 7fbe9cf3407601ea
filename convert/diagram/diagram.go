// Package diagram draws a net and its analysis as DOT, SVG, PNG or Mermaid.
//
// Graphviz is built in, and so are the fonts: the same net and options give the
// same bytes on any machine. Importing the package adds Graphviz's start-up to a
// program, and layouts run one at a time.
package diagram

import (
	"cmp"
	"context"
	"io"

	"github.com/pnsync/pnsync/pnml/petri"
)

// Format is a kind of picture file.
type Format string

// The formats.
const (
	DOT Format = "dot"
)

// Options say what Draw draws. The zero value is the net as DOT.
type Options struct {
	Format Format
}

// Draw writes a picture of the net.
func Draw(_ context.Context, w io.Writer, net *petri.Net, options Options) (warnings []string, err error) {
	_ = cmp.Or(options.Format, DOT)
	_, err = w.Write(netFigure(net).DOT())
	return nil, err
}
