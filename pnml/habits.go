package pnml

import (
	"maps"
	"sync"

	"github.com/antchfx/xmlquery"
)

// dialect is a set of the tools whose signs a net shows. Where there are
// several, the one that is listed first names the dialect.
type dialect uint32

const (
	standard dialect = 1 << iota // written by us, whatever tool data it carries
	tapaal
	yasper
	woped
	jarp
	iopt
	renew
	sepia
	viptool
	pnapi
	pipe
	tina
	prom
	pm4py
	epnk
	mcc
	snakes
)

func (d dialect) name() string {
	for _, h := range allHabits().dialects {
		if d&h.dialect != 0 {
			return h.name
		}
	}
	return standardHabits.name
}

type (
	// labelReader reads a child element. The children of a place, transition or
	// arc come filled; those of a net or file are still unread, and may be large.
	labelReader     func(r *reader, o *object, e *xmlquery.Node)
	attributeReader func(r *reader, o *object, value string)

	labels     [kinds]map[string]labelReader
	attributes [kinds]map[string]attributeReader
)

// habits is what one tool adds to PNML. All habits apply to every file, since
// files pass through several tools and few say which.
type habits struct {
	name    string
	dialect dialect
	// netType, in lower case, is a part of the net's type that gives the tool away.
	netType string
	// tool is the name on its tool data, where that gives it away.
	tool       string
	labels     labels
	attributes attributes
	// arcTypes has its keys in lower case.
	arcTypes map[string]arcRole
	// toolData looks at each piece of foreign tool data, and may use it up.
	toolData func(r *reader, o *object, e *xmlquery.Node, markup string) (used bool)
}

type habitTable struct {
	dialects   []*habits
	labels     labels
	attributes attributes
	arcTypes   map[string]arcRole
}

var allHabits = sync.OnceValue(func() *habitTable {
	table := &habitTable{arcTypes: map[string]arcRole{}, dialects: []*habits{
		&standardHabits, &tapaalHabits, &yasperHabits, &wopedHabits, &jarpHabits, &ioptHabits, &renewHabits, &sepiaHabits,
		&viptoolHabits, &pnapiHabits, &pipeHabits, &tinaHabits, &promHabits, &pm4pyHabits, &epnkHabits, &mccHabits, &snakesHabits,
	}}
	for k := range kinds {
		table.labels[k], table.attributes[k] = map[string]labelReader{}, map[string]attributeReader{}
		for _, h := range table.dialects {
			maps.Copy(table.labels[k], h.labels[k])
			maps.Copy(table.attributes[k], h.attributes[k])
		}
	}
	for _, h := range table.dialects {
		maps.Copy(table.arcTypes, h.arcTypes)
	}
	return table
})

// propertyLabel keeps a label as a property, unless it is empty or has the usual value.
func propertyLabel(name, usual string) labelReader {
	keep := propertyAttribute(name, usual)
	return func(r *reader, o *object, e *xmlquery.Node) { keep(r, o, r.labelText(e)) }
}

func propertyAttribute(name, usual string) attributeReader {
	return func(r *reader, o *object, value string) {
		if value != "" && !sameValue(value, usual) {
			r.addProperty(o, name, value)
		}
	}
}

// ignoreLabel and ignoreAttribute are for what carries no information of its own.
func ignoreLabel(*reader, *object, *xmlquery.Node) {}
func ignoreAttribute(*reader, *object, string)     {}

// omitIfFilled is for a label that a tool writes even when it is empty.
func omitIfFilled(r *reader, o *object, e *xmlquery.Node) {
	if o.kind >= netKind {
		r.fill(e)
	}
	if e.FirstChild != nil {
		r.omit(e)
	}
}
