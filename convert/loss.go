package convert

import (
	"cmp"
	"slices"

	"github.com/pnsync/pnsync/convert/internal/draft"
	"github.com/pnsync/pnsync/convert/internal/naming"
	"github.com/pnsync/pnsync/convert/internal/rewrite"
	"github.com/pnsync/pnsync/pnml/petri"
)

// LossKind says what became of a feature. Its values appear in JSON.
type LossKind string

// The kinds of loss.
const (
	Dropped      LossKind = "dropped"        // it is not in the output
	Changed      LossKind = "changed"        // the output has something like it, such as another name
	Rewritten    LossKind = "rewritten"      // plain arcs and places stand for it, and every event acts as before
	ToolDataOnly LossKind = "tool-data-only" // pnsync reads it back, but other tools do not
)

// Loss is one feature that did not survive a conversion as it was.
type Loss struct {
	// Feature is one of those that Format.Holds names, or a property such as "rate".
	Feature string `json:"feature"`
	// Nodes are the ids of the places and then the transitions that had it. An
	// arc counts as its two ends. It is empty for what belongs to the whole net.
	Nodes []string `json:"nodes"`
	// WrittenAs, where names or events changed, has the new one for each of Nodes.
	WrittenAs []string `json:"written_as,omitempty"`
	Kind      LossKind `json:"kind"`
	// Message says all this in one line for people, naming only the first few nodes.
	Message string `json:"message"`
}

func (l Loss) String() string { return l.Message }

// A conversion is one net on its way into one format.
type conversion struct {
	target    *row
	source    *petri.Net
	rewritten rewrite.Result
	// names is nil where nodes keep their ids and names.
	names *naming.Names

	tallies map[cause]*tally
	// unheld has the tally of each feature that the target lacks, once it is met.
	unheld [len(features)]*tally
}

// A cause is a loss without its nodes.
type cause struct {
	feature string
	kind    LossKind
	words   string
}

// A tally collects the nodes of one loss, by index and with repeats.
type tally struct {
	cause
	places, transitions []int32
}

func (t *tally) add(e element) {
	if e.place != noNode {
		t.places = append(t.places, int32(e.place))
	}
	if e.transition != noNode {
		t.transitions = append(t.transitions, int32(e.transition))
	}
}

func (c *conversion) tally(why cause) *tally {
	if c.tallies[why] == nil {
		c.tallies[why] = &tally{cause: why}
	}
	return c.tallies[why]
}

func (c *conversion) add(why cause, e element) { c.tally(why).add(e) }

// check notes a feature that an element has, unless the target holds it.
func (c *conversion) check(has bool, f feature, e element) {
	if !has {
		return
	}
	if c.unheld[f] == nil {
		if slices.Contains(c.target.holds, f) {
			return
		}
		c.unheld[f] = c.tally(c.lacks(features[f].name, features[f].plural, features[f].behavioural))
	}
	c.unheld[f].add(e)
}

// lacks words the loss of something that the target has no place for.
func (c *conversion) lacks(feature, plural string, behavioural bool) cause {
	if c.target.toolData {
		return cause{feature, ToolDataOnly, "kept " + plural + " only in pnsync's tool data, which other tools ignore"}
	}
	words := "dropped " + plural + ", which " + c.target.name + " cannot hold"
	if behavioural {
		words += ", so the net may behave differently"
	}
	return cause{feature, Dropped, words}
}

// losses lists what the conversion loses, in the order of the features and then of the properties.
func (c *conversion) losses() []Loss {
	c.tallies = map[cause]*tally{}
	c.survey()
	c.surveyRewrites()
	if c.target.quirks != nil {
		c.target.quirks(c)
	}
	all := c.renamings()
	for _, t := range c.tallies {
		all = append(all, c.loss(t, nil))
	}
	slices.SortFunc(all, func(a, b Loss) int {
		return cmp.Or(cmp.Compare(rank(a.Feature), rank(b.Feature)), cmp.Compare(a.Feature, b.Feature), cmp.Compare(a.Message, b.Message))
	})
	return all
}

func rank(feature string) int {
	for i, f := range features {
		if f.name == feature {
			return i
		}
	}
	return len(features)
}

// loss spells a tally out. writtenAs is nil unless something was renamed.
func (c *conversion) loss(t *tally, writtenAs []string) Loss {
	slices.Sort(t.places)
	slices.Sort(t.transitions)
	places, transitions := slices.Compact(t.places), slices.Compact(t.transitions)
	node := func(i int) (id, title string) {
		if i < len(places) {
			p := &c.source.Places[places[i]]
			return p.ID, p.Title()
		}
		t := &c.source.Transitions[transitions[i-len(places)]]
		return t.ID, t.Title()
	}
	l := Loss{Feature: t.feature, Kind: t.kind, Message: t.words, WrittenAs: writtenAs, Nodes: make([]string, len(places)+len(transitions))}
	for i := range l.Nodes {
		l.Nodes[i], _ = node(i)
	}
	if len(l.Nodes) > 0 {
		l.Message += ": " + draft.Mention(len(l.Nodes), func(i int) string {
			_, title := node(i)
			if writtenAs != nil {
				title += " as " + writtenAs[i]
			}
			return naming.OneLine(title)
		})
	}
	return l
}

func (c *conversion) surveyRewrites() {
	for i := range c.rewritten.Looped {
		c.add(cause{features[readArc].name, Rewritten, "wrote read arcs as loops, which behave the same"}, arcElement(&c.rewritten.Looped[i]))
	}
	for _, p := range c.rewritten.Complemented {
		c.add(cause{features[capacity].name, Rewritten, "wrote capacities as added places of free room, which behave the same"}, placeElement(p))
	}
	if added := c.rewritten.Padding; added != nil {
		list := draft.Mention(len(added), func(i int) string { return added[i] })
		c.add(cause{"empty-net", Rewritten, c.target.name + " needs a place and a transition, so idle nodes were added: " + list}, wholeNet)
	}
}

// renamings lists the nodes that are not written under their titles, and the
// transitions whose events are written under other names.
func (c *conversion) renamings() []Loss {
	all := []Loss{}
	if c.names == nil {
		return all
	}
	nodes := tally{cause: cause{features[name].name, Changed, "renamed nodes whose names repeat or are not allowed in " + c.target.name}}
	events := tally{cause: cause{features[event].name, Changed, "renamed events that are not allowed in " + c.target.name + ", at the transitions"}}
	var nodeNames, eventNames []string
	for p := range c.source.Places {
		if written := c.names.Places[p]; written != c.source.Places[p].Title() {
			nodes.add(placeElement(p))
			nodeNames = append(nodeNames, written)
		}
	}
	for t := range c.source.Transitions {
		if written := c.names.Transitions[t]; written != c.source.Transitions[t].Title() {
			nodes.add(transitionElement(t))
			nodeNames = append(nodeNames, written)
		}
		if e := c.source.EventOf(t); c.names.Events != nil && c.names.Events[e] != c.source.Events[e].Name {
			events.add(transitionElement(t))
			eventNames = append(eventNames, c.names.Events[e])
		}
	}
	if nodeNames != nil {
		all = append(all, c.loss(&nodes, nodeNames))
	}
	if eventNames != nil {
		all = append(all, c.loss(&events, eventNames))
	}
	return all
}
