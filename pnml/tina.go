package pnml

import (
	"strings"

	"github.com/antchfx/xmlquery"

	"github.com/pnsync/pnsync/pnml/petri"
)

var tinaHabits = habits{
	name:    "tina",
	dialect: tina,
	netType: "laas.fr/tina",
	labels: labels{
		placeKind: {"label": propertyLabel(petri.PropertyLabel, "")},
		transitionKind: {
			"label": func(r *reader, o *object, e *xmlquery.Node) { o.label = r.labelText(e) },
			"delay": (*reader).readDelay,
		},
	},
	arcTypes: map[string]arcRole{
		"test": {kind: petri.Read}, "stopwatch": {kind: petri.Stopwatch}, "stopwatch-inhibitor": {kind: petri.StopwatchInhibitor},
	},
}

// readDelay reads a MathML interval, whose upper bound may be <ci>infty</ci>.
func (r *reader) readDelay(o *object, delay *xmlquery.Node) {
	e := child(delay, "interval")
	if e == nil {
		propertyLabel("delay", "")(r, o, delay)
		return
	}
	r.net.signs |= tina
	if graphics := child(delay, "graphics"); graphics != nil {
		r.omitStyling(graphics)
	}
	var bounds []string
	for bound := range elements(e) {
		bounds = append(bounds, ownText(bound))
	}
	closure := attribute(e, "closure")
	if len(bounds) != 2 {
		r.fail(petri.CodeInvalid, e.LineNumber, "the interval of %s needs 2 bounds, and has %d", o, len(bounds))
		return
	}
	r.setInterval(o, e.LineNumber, petri.Interval{
		Low: bounds[0], High: bounds[1],
		LowOpen: strings.HasPrefix(closure, "open"), HighOpen: strings.HasSuffix(closure, "open"),
	})
}

// setInterval keeps an interval, unless it admits every time.
func (r *reader) setInterval(o *object, line int, interval petri.Interval) {
	if interval.High == "" || isInfinity(interval.High) {
		interval.High, interval.HighOpen = "", true
	}
	if !isDecimal(interval.Low) || interval.High != "" && !isDecimal(interval.High) {
		r.fail(petri.CodeInvalid, line, "%s has an interval from %.40q to %.40q, and its bounds must be numbers from 0 up", o, interval.Low, interval.High)
	}
	if interval.High != "" || interval.LowOpen || !sameValue(interval.Low, "0") {
		o.details.Interval = &petri.Interval{Low: r.keep(interval.Low), High: r.keep(interval.High), LowOpen: interval.LowOpen, HighOpen: interval.HighOpen}
	}
}
