package netjson

import (
	"cmp"
	"context"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/pnsync/pnsync/convert/internal/draft"
	"github.com/pnsync/pnsync/internal/headroom"
	"github.com/pnsync/pnsync/pnml/petri"
)

var mark = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`"format"\s*:\s*"` + formatName + `"`)
})

// Detect reports whether text is our JSON, with its keys in any order.
func Detect(text string) bool {
	inside, isObject := strings.CutPrefix(strings.TrimSpace(text), "{")
	return isObject && strings.HasPrefix(strings.TrimSpace(inside), `"`) && mark().MatchString(text)
}

// Read parses one document, or several in a row.
func Read(ctx context.Context, text string) ([]petri.Definition, error) {
	if err := checkSyntax(text); err != nil {
		return nil, err
	}
	var all []petri.Definition
	for d := newDecoder(ctx, text, 1); len(all) == 0 || d.json.More(); {
		r := reader{net: draft.NewNet()}
		if err := r.document(d); err != nil {
			return nil, err
		}
		all = append(all, r.net.Definition)
	}
	return all, nil
}

type reader struct {
	net *draft.Net
	about
}

// A field is a key of a document, and how its value is read.
type field struct {
	key      string
	required bool
	read     func(*decoder) error
}

func into[T any](target *T) func(*decoder) error {
	return func(d *decoder) error { return value(d, target) }
}

func each[T any](add func(*T, int) error) func(*decoder) error {
	return func(d *decoder) error { return list(d, add) }
}

// fields are in the order of reading: the version first, and nodes before what names them.
func (r *reader) fields() []field {
	return []field{
		{"format", true, r.format},
		{"version", true, r.version},
		{"id", false, into(&r.ID)},
		{"name", false, into(&r.Name)},
		{"bends", false, into(&r.Bends)},
		{"interval", false, into(&r.Interval)},
		{"properties", false, into(&r.Properties)},
		{"tool_data", false, into(&r.ToolData)},
		{"places", true, each(r.place)},
		{"transitions", true, each(r.transition)},
		{"arcs", true, each(r.arc)},
		{"priorities", false, each(r.priority)},
		{"final_markings", false, each(r.finalMarking)},
		{"notes", false, each(r.note)},
	}
}

func (r *reader) document(d *decoder) error {
	line := d.nextLine()
	members, err := d.members()
	if err != nil {
		return err
	}
	for _, f := range r.fields() {
		i := slices.IndexFunc(members, func(m member) bool { return m.key == f.key })
		switch {
		case i >= 0:
			err = f.read(members[i].decoder)
			members = slices.Delete(members, i, i+1)
		case f.key == "format":
			err = errForeign()
		case f.required:
			err = petri.Errorf(petri.CodeSyntax, line, "the net has no %q", f.key)
		}
		if err != nil {
			return err
		}
	}
	if len(members) > 0 {
		return petri.Errorf(petri.CodeSyntax, members[0].line, "unknown or repeated field %s", draft.Quote(members[0].key))
	}
	r.net.ID, r.net.Name, r.net.Details = r.ID, r.Name, r.restored()
	return nil
}

func errForeign() error {
	return petri.Errorf(petri.CodeNotANet, 0, `not a Petri net: this JSON does not say "format": %q`, formatName)
}

func (r *reader) format(d *decoder) error {
	if err := value(d, &r.Format); err != nil || r.Format == formatName {
		return err
	}
	return errForeign()
}

func (r *reader) version(d *decoder) error {
	if err := value(d, &r.Version); err != nil || r.Version == version {
		return err
	}
	return petri.Errorf(petri.CodeUnsupported, d.line, "the file has format version %d, but this pnsync reads only version %d; a newer release may read it", r.Version, version)
}

func (r *reader) place(p *place, line int) error {
	added, err := r.net.DeclarePlace(p.ID, line)
	if err == nil {
		*added = petri.Place{ID: p.ID, Name: p.Name, Tokens: int64(p.Tokens), Capacity: int64(p.Capacity), Position: (*petri.Point)(p.Position), Details: p.restored()}
	}
	return err
}

func (r *reader) transition(t *transition, line int) error {
	added, err := r.net.DeclareTransition(t.ID, line)
	if err == nil {
		*added = petri.Transition{ID: t.ID, Name: t.Name, Event: t.Event, Label: t.Label, Silent: t.Silent, Position: (*petri.Point)(t.Position), Details: t.restored()}
	}
	return err
}

func (r *reader) arc(a *arc, line int) error {
	p, noPlace := r.net.DeclaredPlace(a.Place, line)
	t, noTransition := r.net.DeclaredTransition(a.Transition, line)
	added := petri.Arc{ID: a.ID, Place: p, Transition: t, Weight: 1, Details: a.restored()}
	if a.Weight != nil {
		added.Weight = int64(*a.Weight)
	}
	for ; added.Kind.String() != a.Kind; added.Kind++ {
		if added.Kind == petri.StopwatchInhibitor {
			return petri.Errorf(petri.CodeInvalid, line, "the arc's kind is %s, not one of input, output, read, inhibitor, reset, stopwatch and stopwatch-inhibitor", draft.Quote(a.Kind))
		}
	}
	return cmp.Or(noPlace, noTransition, r.net.AddArc(added, line))
}

func (r *reader) priority(p *priority, line int) error {
	higher, noHigher := r.net.DeclaredTransition(p.Higher, line)
	lower, noLower := r.net.DeclaredTransition(p.Lower, line)
	r.net.Priorities = append(r.net.Priorities, petri.Priority{Higher: higher, Lower: lower})
	return cmp.Or(noHigher, noLower)
}

func (r *reader) finalMarking(marked *map[string]whole, line int) error {
	m, err := r.net.AddFinalMarking(line)
	if err != nil {
		return err
	}
	for _, id := range slices.Sorted(maps.Keys(*marked)) {
		p, err := r.net.DeclaredPlace(id, line)
		if err != nil {
			return err
		}
		m[p] = int64((*marked)[id])
	}
	return nil
}

func (r *reader) note(n *note, line int) error {
	return headroom.Append(&r.net.Notes, petri.Note{ID: n.ID, Text: n.Text, Position: (*petri.Point)(n.Position)}, "note", line)
}
