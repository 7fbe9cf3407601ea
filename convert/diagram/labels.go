package diagram

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pnsync/pnsync/analysis"
	"github.com/pnsync/pnsync/convert/diagram/internal/figure"
	"github.com/pnsync/pnsync/convert/internal/brief"
	"github.com/pnsync/pnsync/internal/phrase"
)

func box(style figure.Style, lines ...figure.Line) figure.Node {
	return figure.Node{Style: style, Label: lines}
}

func plain(text string) figure.Line { return figure.Line{Text: text} }

// placeName is the name that the author typed, with the id if others share it.
func (d *drawing) placeName(p int) string {
	if d.namesakes == nil {
		d.namesakes = map[string]int{}
		for i := range d.net.Places {
			d.namesakes[d.net.Places[i].Title()]++
		}
	}
	place := &d.net.Places[p]
	if d.namesakes[place.Title()] > 1 && place.Title() != place.ID {
		return place.Title() + " (" + place.ID + ")"
	}
	return place.Title()
}

func (d *drawing) placeNames(ids []string) string {
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = d.placeName(d.place(id))
	}
	return listed(names)
}

// listed joins as many names as fit in a box, and counts the rest.
func listed(names []string) string {
	const mostCharacters = 400
	characters := 0
	for i, name := range names {
		if characters += utf8.RuneCountInString(name) + len(", "); characters > mostCharacters && i > 0 && i < len(names)-1 {
			return strings.Join(names[:i], ", ") + " and " + phrase.Number(len(names)-i) + " more"
		}
	}
	return strings.Join(names, ", ")
}

func remark(text string) figure.Line { return figure.Line{Text: text, Ink: grey, Small: true} }

// rangeText lists the places that may hold tokens: p for one token, p=2 for
// two, and p=0–2 where the number is not known.
func (d *drawing) rangeText(least, most analysis.Marking) string {
	var places []int
	for id := range most {
		places = append(places, d.place(id))
	}
	if len(places) == 0 {
		return "no tokens"
	}
	slices.Sort(places)
	parts := make([]string, len(places))
	for i, p := range places {
		id := d.net.Places[p].ID
		if parts[i] = d.placeName(p); least[id] != 1 || most[id] != 1 {
			parts[i] += "=" + brief.Range(least[id], most[id])
		}
	}
	return listed(parts)
}
