package pnml

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"

	"github.com/pnsync/pnsync/pnml/petri"
)

// eventsQuery is ReadOptions.EventsXPath, compiled.
type eventsQuery struct {
	expression *xpath.Expr
	// prefixed says that the expression names a namespace prefix. If it does
	// not, the file's prefixes do not count.
	prefixed bool
}

func compileEvents(source string) (*eventsQuery, error) {
	if source == "" {
		return nil, nil
	}
	expression, err := xpath.Compile(source)
	if err != nil {
		return nil, petri.Errorf(petri.CodeUsage, 0, "the XPath expression %q is not valid: %w", source, err)
	}
	unquoted := regexp.MustCompile(`'[^']*'|"[^"]*"|::`).ReplaceAllString(source, "")
	return &eventsQuery{expression, strings.Contains(unquoted, ":")}, nil
}

// queryEvent returns the event that the user's expression gives an unread
// transition, or "".
func (r *reader) queryEvent(transition *xmlquery.Node) (event string) {
	if r.events == nil {
		return ""
	}
	r.scan.Preview(transition, func() {
		attributes := transition.Attr
		if !r.events.prefixed {
			transition.Attr = slices.Clone(attributes)
			dropPrefixes(transition)
		}
		var err error
		event, err = r.events.evaluate(transition)
		transition.Attr = attributes // they are yet to be read
		if err != nil {
			r.fail(petri.CodeUsage, transition.LineNumber, "the XPath expression %q fails at transition %.120q: %w", r.events.expression, attribute(transition, "id"), err)
		}
	})
	if event == "" {
		r.caution("the XPath expression gives no event, so these transitions keep their own", attribute(transition, "id"))
	}
	return event
}

func (q *eventsQuery) evaluate(transition *xmlquery.Node) (event string, err error) {
	// The library reports a wrong argument to a function by panicking.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	switch result := q.expression.Evaluate(xmlquery.CreateXPathNavigator(transition)).(type) {
	case string:
		event = result
	case bool:
		event = strconv.FormatBool(result)
	case float64:
		if !math.IsNaN(result) {
			event = strconv.FormatFloat(result, 'f', -1, 64)
		}
	case *xpath.NodeIterator:
		if result.MoveNext() {
			event = result.Current().Value()
		}
	}
	return strings.TrimSpace(event), nil
}

func dropPrefixes(e *xmlquery.Node) {
	e.Prefix = ""
	for i := range e.Attr {
		if name := &e.Attr[i].Name; name.Space != "xmlns" {
			name.Space = ""
		}
	}
	for c := range elements(e) {
		dropPrefixes(c)
	}
}
