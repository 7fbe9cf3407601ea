// Package diagram draws a net and its analysis as DOT, SVG, PNG or Mermaid.
//
// Graphviz is built in, and so are the fonts: the same net and options give the
// same bytes on any machine. Importing the package adds Graphviz's start-up to a
// program, and layouts run one at a time.
package diagram

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/pnsync/pnsync/analysis"
	"github.com/pnsync/pnsync/convert/diagram/internal/figure"
	"github.com/pnsync/pnsync/convert/diagram/internal/layout"
	"github.com/pnsync/pnsync/internal/phrase"
	"github.com/pnsync/pnsync/internal/suggest"
	"github.com/pnsync/pnsync/pnml/petri"
)

// View names what a picture shows.
type View string

// The views.
const (
	// ViewNet is the net itself, with its conflicts.
	ViewNet View = "net"
	// ViewSubnets is the net, coloured by state-machine subnet.
	ViewSubnets View = "subnets"
	// ViewAssociated is the graph of places, grouped by component.
	ViewAssociated View = "associated"
	// ViewCondensed is the graph of those components.
	ViewCondensed View = "condensed"
	// ViewReachability is the graph of markings, grouped by component.
	ViewReachability View = "reachability"
	// ViewPairs is the graph of pairs of markings.
	ViewPairs View = "pairs"
	// ViewTrace is the uncertainty along a synchronizing sequence.
	ViewTrace View = "trace"
)

// Views lists all views, ViewNet first.
func Views() []View {
	return []View{ViewNet, ViewSubnets, ViewAssociated, ViewCondensed, ViewReachability, ViewPairs, ViewTrace}
}

// Format is a kind of picture file.
type Format string

// The formats.
const (
	DOT     Format = "dot"
	SVG     Format = "svg"
	PNG     Format = "png"
	Mermaid Format = "mermaid"
)

// Formats lists all formats, DOT first.
func Formats() []Format { return []Format{DOT, SVG, PNG, Mermaid} }

// Options say what Draw draws. The zero value is the net as DOT.
type Options struct {
	View   View
	Format Format
	// KeepPositions draws ViewNet and ViewSubnets as the net's editor had them.
	KeepPositions bool
	// Fonts are TrueType or OpenType files, for the characters of a PNG that the
	// built-in fonts lack.
	Fonts [][]byte
	// FindFont, if set, is asked for a font file with a character that Fonts lack
	// too. It returns nil if it knows none.
	FindFont func(rune) []byte

	// Question gives the markings of ViewReachability, ViewPairs and ViewTrace.
	Question analysis.Question
	Limits   analysis.Limits
	// Sequence is the one that ViewTrace follows. If it is nil, Draw looks for one.
	Sequence analysis.Sequence
	// Analysis spares Draw from analyzing the net again. It may be nil.
	Analysis *analysis.Analysis
}

// Validate reports an unknown view or format, as Draw does.
func (o Options) Validate() error {
	return cmp.Or(oneOf("view", o.View, Views()), oneOf("picture format", o.Format, Formats()))
}

func oneOf[T ~string](kind string, given T, known []T) error {
	if given == "" || slices.Contains(known, given) {
		return nil
	}
	names := make([]string, len(known))
	for i, name := range known {
		names[i] = string(name)
	}
	hint := cmp.Or(suggest.Hint(string(given), slices.Values(names)), "; there are "+phrase.List(names))
	return petri.Errorf(petri.CodeUsage, 0, "there is no %s %q%s", kind, given, hint)
}

// Draw writes a picture of the net, or nothing if it fails. A graph too large to
// read is summarized, which a warning says, or else refused with petri.CodeLimit.
// ViewNet and ViewSubnets are never too large for DOT. ViewTrace fails with
// petri.CodeUnsupported where no sequence exists, and petri.CodeLimit where none
// is found.
func Draw(ctx context.Context, w io.Writer, net *petri.Net, options Options) (warnings []string, err error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	options.View, options.Format = cmp.Or(options.View, ViewNet), cmp.Or(options.Format, DOT)
	d := &drawing{Options: options, net: net}
	f, err := d.figure(ctx)
	if err != nil {
		return d.warnings, err
	}
	file, err := d.encode(ctx, f)
	if err != nil {
		return d.warnings, err
	}
	_, err = w.Write(file)
	return d.warnings, err
}

// drawing is one run of Draw.
type drawing struct {
	Options
	net      *petri.Net
	warnings []string
	// namesakes counts the places of each title, once placeName needs it.
	namesakes map[string]int
}

func (d *drawing) warn(format string, args ...any) {
	d.warnings = append(d.warnings, fmt.Sprintf(format, args...))
}

func (d *drawing) figure(ctx context.Context) (f *figure.Figure, err error) {
	if d.KeepPositions && (d.Format == Mermaid || d.View != ViewNet && d.View != ViewSubnets) {
		d.KeepPositions = false
		d.warn("positions are kept only in the net and subnets views, and not in Mermaid")
	}
	switch d.View {
	case ViewReachability:
		return d.reachability(ctx)
	case ViewPairs:
		return d.pairs(ctx)
	case ViewTrace:
		return d.trace(ctx)
	}
	if d.Analysis == nil {
		if d.Analysis, err = analysis.Analyze(ctx, d.net, analysis.AnalyzeOptions{Limits: d.Limits}); err != nil {
			return nil, err
		}
	}
	switch d.View {
	case ViewAssociated:
		return d.associated()
	case ViewCondensed:
		return d.condensed()
	}
	return d.wholeNet()
}

func (d *drawing) title(what string) string {
	if name := cmp.Or(d.net.Name, d.net.ID); name != "" {
		return name + ": " + what
	}
	return what
}

// fits reports whether the figure can be read, and drawn in the format.
func (d *drawing) fits(f *figure.Figure) bool {
	if d.Format == Mermaid {
		return f.FitsMermaid()
	}
	return layout.Readable(f)
}

// summarized says in the picture, and to the caller, what it leaves out.
func (d *drawing) summarized(f *figure.Figure, format string, args ...any) {
	d.warn(format, args...)
	f.Notes = append(f.Notes, "Summary: "+d.warnings[len(d.warnings)-1]+".")
}

func tooLarge(format string, args ...any) error {
	return petri.Errorf(petri.CodeLimit, 0, format, args...)
}

func (d *drawing) encode(ctx context.Context, f *figure.Figure) ([]byte, error) {
	switch d.Format {
	case DOT:
		return f.DOT(), nil
	case Mermaid:
		return f.Mermaid(), nil
	}
	picture, err := layout.Draw(ctx, f)
	if err != nil {
		return nil, err
	}
	if d.Format == SVG {
		return picture.SVG(), nil
	}
	file, missing, err := picture.PNG(ctx, d.Fonts, d.FindFont)
	if len(missing) > 0 {
		characters := make([]string, len(missing))
		for i, r := range missing {
			characters[i] = string(r)
		}
		d.warn("the PNG has boxes for characters that its fonts lack (%s); give a font with --font, or use --to svg", phrase.List(characters))
	}
	return file, err
}
