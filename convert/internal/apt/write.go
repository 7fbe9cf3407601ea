package apt

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pnsync/pnsync/convert/internal/draft"
	"github.com/pnsync/pnsync/convert/internal/naming"
	"github.com/pnsync/pnsync/internal/distinct"
	"github.com/pnsync/pnsync/pnml/petri"
)

// Names is the rule for APT's identifiers and labels.
var Names = naming.Rule{Node: identifier, Event: quotable, Net: quotable, Shared: true}

func identifier(name string) string {
	name = distinct.Underscored(name, isIDRune)
	if !isNode(name) || name == "PN" || name == "LPN" {
		return "_" + name
	}
	return name
}

// quotable changes what cannot stand between quotation marks, which have no escapes.
func quotable(text string) string { return strings.ReplaceAll(naming.OneLine(text), `"`, "'") }

func holdsOption(p petri.Property) bool {
	return isID(p.Name) && identifier(p.Name) == p.Name && quotable(p.Value) == p.Value
}

// HoldsNetProperty reports whether a net can be written with that property.
func HoldsNetProperty(p petri.Property) bool {
	return holdsOption(p) || p.Name == propertyDescription && !strings.ContainsAny(p.Value, "\"\t\r")
}

// HoldsPlaceProperty reports whether a place can be written with that property.
func HoldsPlaceProperty(p petri.Property) bool { return holdsOption(p) && p.Name != optionName }

// HoldsTransitionProperty reports whether a transition can be written with that property.
func HoldsTransitionProperty(p petri.Property) bool {
	return HoldsPlaceProperty(p) && p.Name != optionLabel
}

// HoldsArcProperty reports whether an arc can be written with that property.
func HoldsArcProperty(p petri.Property) bool { return holdsOption(p) }

// heldOptions appends the properties that can be written, each name once.
func heldOptions(options []petri.Property, d *petri.Details, holds func(petri.Property) bool) []petri.Property {
	if d == nil {
		return options
	}
	for _, p := range d.Properties {
		if holds(p) && !slices.ContainsFunc(options, func(o petri.Property) bool { return o.Name == p.Name }) {
			options = append(options, p)
		}
	}
	return options
}

// Write writes a labelled net.
func Write(w draft.Writer, net *petri.Net, names *naming.Names) error {
	if err := draft.CheckInt32(net, "APT"); err != nil {
		return err
	}
	writeHeader(w, net, names.Net)
	w.Text("\n.places\n")
	for p := range net.Places {
		place := &net.Places[p]
		w.Text(names.Places[p])
		endLine(w, heldOptions(nameOption(place.Title(), names.Places[p]), place.Details, HoldsPlaceProperty))
	}
	w.Text("\n.transitions\n")
	for t := range net.Transitions {
		options := nameOption(net.Transitions[t].Title(), names.Transitions[t])
		if names.Label(net, t) != "" || options != nil {
			options = append(options, petri.Property{Name: optionLabel, Value: names.Events[net.EventOf(t)]})
		}
		w.Text(names.Transitions[t])
		endLine(w, heldOptions(options, net.Transitions[t].Details, HoldsTransitionProperty))
	}
	w.Text("\n.flows\n")
	for t := range net.Transitions {
		writeFlows(w, net.TransitionArcs(t), names.Transitions[t], names.Places)
	}
	writeMarking(w, "\n.initial_marking ", net.Initial(), names.Places)
	if len(net.FinalMarkings) > 0 {
		w.Text("\n.final_markings\n")
	}
	for _, m := range net.FinalMarkings {
		writeMarking(w, "", m, names.Places)
	}
	return nil
}

func writeHeader(w draft.Writer, net *petri.Net, name string) {
	if name != "" {
		w.Text(`.name "`, name, "\"\n")
	}
	w.Text(".type LPN\n")
	options := heldOptions(nil, net.Details, HoldsNetProperty)
	if description := takeOption(&options, propertyDescription); description != "" {
		w.Text(`.description "`, description, "\"\n")
	}
	if len(options) > 0 {
		writeOptions(w, ".options ", options, "\n")
	}
}

// nameOption keeps a title that had to give way to an identifier.
func nameOption(title, id string) []petri.Property {
	if title == id || quotable(title) != title {
		return nil
	}
	return []petri.Property{{Name: optionName, Value: title}}
}

func endLine(w draft.Writer, options []petri.Property) {
	if len(options) > 0 {
		writeOptions(w, "[", options, "]")
	}
	w.Text("\n")
}

func writeOptions(w draft.Writer, before string, options []petri.Property, after string) {
	for _, o := range options {
		if o.Name != optionLabel && o.Name != optionName && isExactNumber(o.Value) {
			w.Text(before, o.Name, "=", o.Value)
		} else {
			w.Text(before, o.Name, `="`, o.Value, `"`)
		}
		before = ", "
	}
	w.Text(after)
}

// isExactNumber reports whether APT reads value as a number without changing it.
func isExactNumber(value string) bool {
	x, err := strconv.ParseFloat(value, 64)
	return isNumber(value) && err == nil && math.Abs(x) <= math.MaxInt32 &&
		strconv.FormatFloat(x, 'f', -1, 64) == strings.TrimSuffix(value, ".0")
}

// writeFlows gives each arc that has options a line of its own, since options apply to a whole line.
func writeFlows(w draft.Writer, arcs []petri.Arc, transition string, places []string) {
	var plain, annotated []petri.Arc
	for _, a := range arcs {
		if a.Kind > petri.Output {
			break
		}
		if heldOptions(nil, a.Details, holdsOption) == nil {
			plain = append(plain, a)
		} else {
			annotated = append(annotated, a)
		}
	}
	if len(plain) > 0 || len(annotated) == 0 {
		writeFlow(w, plain, transition, places)
		w.Text("\n")
	}
	for i := range annotated {
		writeFlow(w, annotated[i:i+1], transition, places)
		endLine(w, heldOptions(nil, annotated[i].Details, holdsOption))
	}
}

func writeFlow(w draft.Writer, arcs []petri.Arc, transition string, places []string) {
	w.Text(transition)
	for kind, opening := range [...]string{petri.Input: ": {", petri.Output: " -> {"} {
		w.Text(opening)
		separator := ""
		for _, a := range arcs {
			if a.Kind == petri.ArcKind(kind) {
				writeTerm(w, &separator, a.Weight, places[a.Place])
			}
		}
		w.Text("}")
	}
}

func writeMarking(w draft.Writer, before string, m petri.Marking, places []string) {
	w.Text(before, "{")
	separator := ""
	for p, tokens := range m {
		if tokens > 0 {
			writeTerm(w, &separator, tokens, places[p])
		}
	}
	w.Text("}\n")
}

func writeTerm(w draft.Writer, separator *string, count int64, place string) {
	w.Text(*separator)
	if count > 1 {
		w.Number(count)
		w.Text("*")
	}
	w.Text(place)
	*separator = ", "
}
