package pnml

import (
	"github.com/antchfx/xmlquery"

	"github.com/pnsync/pnsync/pnml/petri"
)

var jarpHabits = habits{
	name:    "jarp",
	dialect: jarp,
	tool:    "JARP",
	labels:  labels{netKind: {"comment": (*reader).readComment}},
}

func (r *reader) readComment(_ *object, e *xmlquery.Node) {
	r.fill(e)
	var box object
	note := petri.Note{ID: attribute(e, "id"), Text: ownText(e)}
	for part := range elements(e) {
		switch part.Data {
		case "graphics":
			r.readGraphics(&box, part)
		case "text", "value":
			note.Text = r.labelText(part)
		default:
			r.noteStyling()
		}
	}
	note.Position = box.position
	r.addNote(e, note)
}
