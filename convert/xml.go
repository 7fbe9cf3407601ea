package convert

import (
	"bytes"
	"context"

	"github.com/pnsync/pnsync/internal/text"
	"github.com/pnsync/pnsync/pnml/petri"
)

var pnmlRow = row{name: "pnml", description: "PNML, written as a standard P/T net", extensions: []string{".pnml", ".xml", ".tapn"}, xml: true, holds: []feature{marking, weight}}

var pipeRow = row{name: "pipe", description: "the PIPE editor's XML", extensions: []string{".xml"}, xml: true, holds: []feature{marking, weight}}

func isXML(data []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(data), []byte("<")) }

func readXML(context.Context, *text.Source, ReadOptions) ([]*petri.Net, error) {
	return nil, petri.Errorf(petri.CodeUnsupported, 0, "XML is not read yet")
}
