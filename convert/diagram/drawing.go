package diagram

import (
	"cmp"
	"context"
	"fmt"

	"github.com/pnsync/pnsync/analysis"
	"github.com/pnsync/pnsync/convert/diagram/internal/figure"
	"github.com/pnsync/pnsync/convert/diagram/internal/layout"
	"github.com/pnsync/pnsync/internal/phrase"
	"github.com/pnsync/pnsync/pnml/petri"
)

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

func (d *drawing) place(id string) int { return d.net.FindPlaces(id)[0] }

func (d *drawing) transition(id string) int { return d.net.FindTransitions(id)[0] }
