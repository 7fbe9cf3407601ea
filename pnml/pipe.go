package pnml

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/antchfx/xmlquery"

	"github.com/pnsync/pnsync/pnml/petri"
)

const (
	// propertyRateParameter, on a net, is "name=expression".
	propertyRateParameter = "rateParameter"
	// propertyRateDefinition, on a transition, names the parameter that is its rate.
	propertyRateDefinition = "rateDefinition"
	propertyOrientation    = "orientation"
	propertyInfiniteServer = "infiniteServer"

	// pipeNameX and pipeNameY are where PIPE puts a name that was not moved.
	pipeNameX, pipeNameY = -5, 35
)

// pipeSetting is a label that PIPE writes on every transition.
type pipeSetting struct {
	name, usual string
	loadable    func(value string) bool
}

var pipeSettings = []pipeSetting{
	{propertyOrientation, "0", isInt32},
	{petri.PropertyRate, "1.0", func(string) bool { return true }},
	{petri.PropertyTimed, "false", isBoolean},
	{propertyInfiniteServer, "false", isBoolean},
	{petri.PropertyPriority, "1", isInt32},
}

var pipeHabits = habits{
	name:    "pipe",
	dialect: pipe,
	netType: "p/t net",
	labels: labels{
		placeKind:      {"tagged": propertyLabel("tagged", "false"), ownTool: (*reader).readOwnData},
		transitionKind: pipeTransitionLabels(),
		arcKind: {
			"tagged": propertyLabel("tagged", "false"), ownTool: (*reader).readOwnData,
			"arcpath": (*reader).readArcPath, "exported": ignoreLabel,
			"breakPoint": func(r *reader, o *object, e *xmlquery.Node) { r.addBend(o, e, "x", "y") },
		},
		netKind: {
			"token": readPIPEToken, "tokenclass": readPIPEToken, ownTool: (*reader).readOwnData,
			"labels": (*reader).readPIPENote, "definition": (*reader).readRateParameter,
		},
	},
	arcTypes: map[string]arcRole{"inhibition": {kind: petri.Inhibitor}},
	toolData: func(r *reader, o *object, e *xmlquery.Node, _ string) bool {
		parameter := attribute(e, "rateDefinition")
		if parameter == "" || attribute(e, "tool") != "PIPE" {
			return false
		}
		r.addProperty(o, propertyRateDefinition, parameter)
		return true
	},
}

func pipeTransitionLabels() map[string]labelReader {
	readers := map[string]labelReader{"tagged": propertyLabel("tagged", "false"), ownTool: (*reader).readOwnData}
	for _, s := range pipeSettings {
		readers[s.name] = propertyLabel(s.name, s.usual)
	}
	return readers
}

// readPIPEToken passes over a token class: only those in use count.
func readPIPEToken(r *reader, _ *object, _ *xmlquery.Node) { r.net.signs |= pipe }

// tokenCount reads a number, or pairs of token class and number, such as "Red,1,Blue,0".
func (r *reader) tokenCount(o *object, line int, what, text string) int64 {
	if !strings.Contains(text, ",") {
		return r.number(o, line, what, text)
	}
	d := r.net
	var amount int64
	for rest := text; rest != ""; {
		var class, count string
		class, rest, _ = strings.Cut(rest, ",")
		count, rest, _ = strings.Cut(rest, ",")
		// In 1,000 and 0,5 the comma means something else.
		if class = strings.TrimSpace(class); class == "" || isDecimal(strings.TrimLeft(class, "+-")) {
			return r.number(o, line, what, text)
		}
		n := r.number(o, line, what, count)
		if n == 0 {
			continue
		}
		if d.tokenClass = cmp.Or(d.tokenClass, class); d.tokenClass != class {
			r.refuseColoured(o, line, fmt.Sprintf("tokens of the class %.80q, and %.80q is in use too", class, d.tokenClass))
		}
		if amount > 0 {
			r.fail(petri.CodeInvalid, line, "%s counts tokens of the class %.80q twice", o, class)
		}
		amount = n
	}
	d.signs |= pipe
	return amount
}

// ignoresZeroWeight reports whether an arc acts although its weight is 0. PIPE
// never looks at an inhibitor's weight, and no tool at a reset arc's.
func (r *reader) ignoresZeroWeight(o *object) bool {
	return o.role.kind == petri.Reset || o.role.kind == petri.Inhibitor && r.net.signs&pipe != 0
}

// readArcPath reads one point of an arc. The first and last lie on its nodes.
func (r *reader) readArcPath(o *object, e *xmlquery.Node) {
	if !hasNamesake(e, previousSibling) || !hasNamesake(e, nextSibling) {
		return
	}
	if attribute(e, "curvePoint") == "true" || attribute(e, "arcPointType") == "true" {
		r.noteStyling()
	}
	r.addBend(o, e, "x", "y")
	r.addBend(o, e, "xCoord", "yCoord") // TAPAAL's spelling
}

func (r *reader) readPIPENote(_ *object, e *xmlquery.Node) {
	r.fill(e)
	note := petri.Note{Text: ownText(e), Position: cmp.Or(r.position(e, "x", "y"), r.position(e, "positionX", "positionY"))}
	if text := child(e, "text"); text != nil {
		note.Text = ownText(text)
	}
	if own := child(e, ownTool); own != nil {
		note.ID = r.exactChild(own, "id")
	}
	r.addNote(e, note)
}

func (r *reader) readRateParameter(o *object, e *xmlquery.Node) {
	r.addProperty(o, propertyRateParameter, cmp.Or(attribute(e, "id"), attribute(e, "name"))+"="+attribute(e, "expression"))
}
