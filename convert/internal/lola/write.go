package lola

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/pnsync/pnsync/convert/internal/draft"
	"github.com/pnsync/pnsync/convert/internal/naming"
	"github.com/pnsync/pnsync/internal/distinct"
	"github.com/pnsync/pnsync/pnml/petri"
)

// Names is the rule for LoLA's names.
var Names = naming.Rule{Node: nodeName, Net: commentText}

func commentText(text string) string {
	return distinct.Underscored(naming.OneLine(text), func(r rune) bool { return r != '{' && r != '}' })
}

func nodeName(name string) string {
	name = distinct.Underscored(name, func(r rune) bool { return isNameRune(r) && !unicode.IsControl(r) })
	if isKeyword(name) || strings.HasPrefix(name, "/*") {
		return "_" + name
	}
	return name
}

// HoldsPlaceProperty reports whether a place can be written with that property.
func HoldsPlaceProperty(p petri.Property) bool {
	bound, err := strconv.ParseUint(p.Value, 10, 31)
	return p.Name == propertySafe && err == nil && strconv.FormatUint(bound, 10) == p.Value
}

// HoldsTransitionProperty reports whether a transition can be written with that property.
func HoldsTransitionProperty(p petri.Property) bool {
	return p.Name == propertyFairness && (p.Value == "weak" || p.Value == "strong")
}

func held(d *petri.Details, name string, holds func(petri.Property) bool) string {
	if value, _ := d.Property(name); holds(petri.Property{Name: name, Value: value}) {
		return value
	}
	return ""
}

// Write writes a net that has a place and a transition, as LoLA demands.
func Write(w draft.Writer, net *petri.Net, names *naming.Names) error {
	if err := draft.CheckInt32(net, "LoLA"); err != nil {
		return err
	}
	if names.Net != "" {
		w.Text(nameComment, names.Net, " }\n\n")
	}
	writePlaces(w, net, names.Places)
	w.Text("\nMARKING")
	separator := "\n  "
	for p := range net.Places {
		if tokens := net.Places[p].Tokens; tokens > 0 {
			w.Text(separator, names.Places[p], ": ")
			w.Number(tokens)
			separator = ",\n  "
		}
	}
	w.Text(";\n")
	for t := range net.Transitions {
		w.Text("\nTRANSITION ", names.Transitions[t])
		if fairness := held(net.Transitions[t].Details, propertyFairness, HoldsTransitionProperty); fairness != "" {
			w.Text(" ", strings.ToUpper(fairness), " FAIR")
		}
		writeArcs(w, "\n  CONSUME", net.ArcsOfKind(t, petri.Input), names.Places)
		writeArcs(w, "\n  PRODUCE", net.ArcsOfKind(t, petri.Output), names.Places)
		w.Text("\n")
	}
	return nil
}

// writePlaces starts a new list wherever the promised bound changes.
func writePlaces(w draft.Writer, net *petri.Net, names []string) {
	w.Text("PLACE")
	previous := ""
	for p := range net.Places {
		bound := held(net.Places[p].Details, propertySafe, HoldsPlaceProperty)
		switch {
		case p > 0 && bound == previous:
			w.Text(",")
		case p > 0:
			w.Text(";")
		}
		if bound != previous && bound != "" {
			w.Text("\nSAFE ", bound, ":")
		}
		w.Text("\n  ", names[p])
		previous = bound
	}
	w.Text(";\n")
}

func writeArcs(w draft.Writer, keyword string, arcs []petri.Arc, places []string) {
	w.Text(keyword)
	for i, a := range arcs {
		if i > 0 {
			w.Text(",")
		}
		w.Text(" ", places[a.Place], ": ")
		w.Number(a.Weight)
	}
	w.Text(";")
}
