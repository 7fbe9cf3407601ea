package tina

import (
	"math"
	"math/big"
	"slices"

	"github.com/pnsync/pnsync/convert/internal/draft"
	"github.com/pnsync/pnsync/convert/internal/naming"
	"github.com/pnsync/pnsync/pnml/petri"
)

// WriteNDR writes an .ndr file. Every node and note must have a position, and none a negative one.
func WriteNDR(w draft.Writer, net *petri.Net, names *naming.Names) error {
	if isOffScreen(net) {
		return petri.Errorf(petri.CodeUnsupported, 0, "the net has a coordinate beyond %.0f, which no editor can show", maxCoordinate)
	}
	places, transitions := quoteAll(names.Places), quoteAll(names.Transitions)
	for p := range net.Places {
		place := &net.Places[p]
		w.Text("p ", coordinates(place.Position), " ", places[p], " ")
		w.Number(place.Tokens)
		w.Text(" n")
		if label := placeLabel(place); label != "" {
			w.Text(" ", quote(label), " se")
		}
		w.Text("\n")
	}
	for t := range net.Transitions {
		i := intervalOf(&net.Transitions[t])
		times := signedBound(i.Low, i.LowOpen) + " " + signedBound(i.High, i.HighOpen)
		w.Text("t ", coordinates(net.Transitions[t].Position), " ", transitions[t])
		if label := names.Label(net, t); label != "" {
			w.Text(" n ", times, " s ", quote(label), " e\n")
		} else {
			w.Text(" ", times, " n\n")
		}
	}
	for i, note := range noteTexts(net, names) {
		w.Text("n ", coordinates(net.Notes[i].Position), " ", note, "\n")
	}
	for _, a := range net.Arcs {
		from, to := end{places[a.Place], net.Places[a.Place].Position}, end{transitions[a.Transition], net.Transitions[a.Transition].Position}
		if a.Kind == petri.Output {
			writeEdge(w, to, from, a)
		} else if a.Kind != petri.Reset {
			writeEdge(w, from, to, a)
		}
	}
	for _, p := range distinctPriorities(net.Priorities) {
		w.Text("e ", transitions[p.Higher], " ", transitions[p.Lower], " 1 n\n")
	}
	w.Text("h ", quote(names.Net), "\n")
	return nil
}

func isOffScreen(net *petri.Net) bool {
	far := func(p petri.Point) bool { return max(math.Abs(p.X), math.Abs(p.Y)) > maxCoordinate }
	return slices.ContainsFunc(net.Places, func(p petri.Place) bool { return far(*p.Position) }) ||
		slices.ContainsFunc(net.Transitions, func(t petri.Transition) bool { return far(*t.Position) }) ||
		slices.ContainsFunc(net.Notes, func(n petri.Note) bool { return far(*n.Position) }) ||
		slices.ContainsFunc(net.Arcs, func(a petri.Arc) bool { return a.Details != nil && slices.ContainsFunc(a.Details.Bends, far) })
}

func signedBound(bound string, open bool) string {
	if bound == "" {
		return infinity
	}
	if value, ok := new(big.Int).SetString(bound, 10); ok && open {
		return value.Not(value).String()
	}
	return bound
}

type end struct {
	name     string
	position *petri.Point
}

func writeEdge(w draft.Writer, from, to end, a petri.Arc) {
	if a.Details != nil && len(a.Details.Bends) > 0 {
		bends := a.Details.Bends
		from.name += " " + handleAt(*from.position, bends[0]).String()
		to.name += " " + handleAt(*to.position, bends[len(bends)-1]).String()
	}
	w.Text("e ", from.name, " ", to.name, " ", arcMark(a.Kind))
	w.Number(a.Weight)
	w.Text(" n\n")
}
