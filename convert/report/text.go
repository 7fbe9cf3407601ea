package report

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pnsync/pnsync/analysis"
	"github.com/pnsync/pnsync/internal/phrase"
	"github.com/pnsync/pnsync/pnml/petri"
)

const (
	// textLabelWidth fits the longest label with its colon.
	textLabelWidth = 12
	// textMaxRows keeps an answer on one screen; JSON has every row.
	textMaxRows = 8
	// textMaxEvents shortens the traces that only illustrate.
	textMaxEvents = 60
)

// textView lays a result out as labelled rows, with the names that the author typed.
type textView struct {
	net   *petri.Net
	lines []textRow
}

// textRow is one line. An empty label continues the row above.
type textRow struct{ label, text string }

func (v *textView) row(label, format string, args ...any) {
	v.lines = append(v.lines, textRow{label, fmt.Sprintf(format, args...)})
}

// rows adds the first few of count lines under one label.
func (v *textView) rows(label string, count int, line func(i int) string) {
	for i := range min(count, textMaxRows) {
		v.row(label, "%s", line(i))
		label = ""
	}
	if count > textMaxRows {
		v.row("", "and %s more", phrase.Number(count-textMaxRows))
	}
}

func (v *textView) writeTo(w io.Writer) error {
	var out strings.Builder
	for _, line := range v.lines {
		if line.label != "" {
			line.label += ":"
		}
		fmt.Fprintf(&out, "  %-*s %s\n", textLabelWidth, line.label, phrase.Printable(line.text))
	}
	_, err := io.WriteString(w, out.String())
	return err
}

func (v *textView) place(id string) string {
	return textNodeName(id, v.net.FindPlaces, func(p int) string { return v.net.Places[p].Title() })
}

func (v *textView) transition(id string) string {
	return textNodeName(id, v.net.FindTransitions, func(t int) string { return v.net.Transitions[t].Title() })
}

// textNodeName gives the typed name, with the id where the name alone would
// not find the node again.
func textNodeName(id string, find func(string) []int, title func(int) string) string {
	node := find(id)
	if len(node) != 1 {
		return id
	}
	name := title(node[0])
	if !slices.Equal(find(name), node) {
		return name + " (" + id + ")"
	}
	return name
}

func textNames(ids []string, name func(string) string) string {
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = name(id)
	}
	return phrase.List(names)
}

func (v *textView) places(ids []string) string      { return textNames(ids, v.place) }
func (v *textView) transitions(ids []string) string { return textNames(ids, v.transition) }

// marking lists the marked places in the net's order.
func (v *textView) marking(m analysis.Marking) string {
	if len(m) == 0 {
		return "no tokens"
	}
	ids := slices.SortedFunc(maps.Keys(m), func(a, b string) int {
		return cmp.Or(slices.Compare(v.net.FindPlaces(a), v.net.FindPlaces(b)), cmp.Compare(a, b))
	})
	return textNames(ids, func(id string) string { return v.place(id) + "=" + strconv.FormatInt(m[id], 10) })
}

func textEvents(events []string) string {
	shown := analysis.Sequence{{Events: events[:min(len(events), textMaxEvents)], Repeat: 1}}.String()
	if len(events) > textMaxEvents {
		return shown + " ... (" + phrase.Count(len(events), "event") + ")"
	}
	return shown
}

func (v *textView) conflict(c analysis.Conflict) string {
	return fmt.Sprintf("on event %s, the transitions %s compete for %s", textEvents([]string{c.Event}), v.transitions(c.Transitions), v.place(c.Place))
}

// obstacle says what stopped a run, and what to try.
func (v *textView) obstacle(label string, o analysis.Obstacle) {
	if o.Message != "" {
		v.row(label, "%s", o.Message)
	}
	switch {
	case o.Pump != nil:
		if len(o.Pump.Prefix) > 0 {
			v.row("Lead-in", "%s", textEvents(o.Pump.Prefix))
		}
		v.row("Cycle", "%s, which adds tokens to %s on every pass", textEvents(o.Pump.Cycle), v.place(o.Pump.Place))
	case o.Clash != nil:
		v.row("Conflict", "%s", v.conflict(o.Clash.Conflict))
		v.row("At marking", "%s", v.marking(o.Clash.Marking))
	case o.Limit != "" && o.Limit != analysis.LimitInterrupt && !strings.Contains(o.Message, "--"+string(o.Limit)):
		v.row("Try", "a higher --%s", o.Limit)
	}
}
