// Package netjson reads and writes our own JSON form of a net, which holds all
// of it. docs/net.schema.json describes the form.
package netjson

import "github.com/pnsync/pnsync/pnml/petri"

const (
	formatName = "pnsync-net"
	// version rises whenever an older release could not read a file in full.
	version = 1
)

// header is the part of a document that every version will have.
type header struct {
	Format  string `json:"format"`
	Version whole  `json:"version"`
}

type about struct {
	header
	ID   string `json:"id,omitempty"`
	Name string `json:"name,omitempty"`
	details
}

type place struct {
	ID       string `json:"id"`
	Name     string `json:"name,omitempty"`
	Tokens   whole  `json:"tokens,omitempty"`
	Capacity whole  `json:"capacity,omitempty"`
	Position *point `json:"position,omitempty"`
	details
}

type transition struct {
	ID       string `json:"id"`
	Name     string `json:"name,omitempty"`
	Event    string `json:"event,omitempty"`
	Label    string `json:"label,omitempty"`
	Silent   bool   `json:"silent,omitempty"`
	Position *point `json:"position,omitempty"`
	details
}

type arc struct {
	ID         string `json:"id,omitempty"`
	Place      string `json:"place"`
	Transition string `json:"transition"`
	Kind       string `json:"kind"`
	Weight     *whole `json:"weight"`
	details
}

type priority struct {
	Higher string `json:"higher"`
	Lower  string `json:"lower"`
}

type note struct {
	ID       string `json:"id,omitempty"`
	Text     string `json:"text"`
	Position *point `json:"position,omitempty"`
}

type details struct {
	Bends      few[point]    `json:"bends,omitempty"`
	Interval   *interval     `json:"interval,omitempty"`
	Properties few[property] `json:"properties,omitempty"`
	ToolData   few[toolData] `json:"tool_data,omitempty"`
}

type point struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

type interval struct {
	Low      string `json:"low"`
	High     string `json:"high,omitempty"`
	LowOpen  bool   `json:"low_open,omitempty"`
	HighOpen bool   `json:"high_open,omitempty"`
}

type property struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

type toolData struct {
	Tool    string `json:"tool"`
	Version string `json:"version"`
	XML     string `json:"xml"`
}

func mapped[From, To any](from []From, change func(From) To) []To {
	if len(from) == 0 {
		return nil
	}
	to := make([]To, len(from))
	for i := range from {
		to[i] = change(from[i])
	}
	return to
}

func detailsOf(d *petri.Details) details {
	if d == nil {
		return details{}
	}
	return details{
		Bends:      mapped(d.Bends, func(p petri.Point) point { return point(p) }),
		Interval:   (*interval)(d.Interval),
		Properties: mapped(d.Properties, func(p petri.Property) property { return property(p) }),
		ToolData:   mapped(d.ToolData, func(t petri.ToolData) toolData { return toolData(t) }),
	}
}

func (d *details) restored() *petri.Details {
	if d.Interval == nil && len(d.Bends)+len(d.Properties)+len(d.ToolData) == 0 {
		return nil
	}
	return &petri.Details{
		Bends:      mapped(d.Bends, func(p point) petri.Point { return petri.Point(p) }),
		Interval:   (*petri.Interval)(d.Interval),
		Properties: mapped(d.Properties, func(p property) petri.Property { return petri.Property(p) }),
		ToolData:   mapped(d.ToolData, func(t toolData) petri.ToolData { return petri.ToolData(t) }),
	}
}
