package report_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/pnsync/pnsync/analysis"
	"github.com/pnsync/pnsync/convert/report"
	"github.com/pnsync/pnsync/pnml/petri"
)

func TestTextShowsTypedNamesSafely(t *testing.T) {
	net, err := petri.New(petri.Definition{Places: []petri.Place{
		{ID: "z", Name: "Idle\x1b[2J"}, {ID: "b", Name: "Twin"}, {ID: "a", Name: "Twin"},
	}})
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	err = report.WriteSynchronization(&text, net, &analysis.Synchronization{
		Status: analysis.Found, Method: analysis.MethodDrain, Question: analysis.Question{Tokens: 3000},
		Solution: &analysis.Solution{
			Target: analysis.Marking{"a": 2999, "z": 1}, Length: 6000, LowerBound: 2, Verified: analysis.CheckProof,
			Blocks: analysis.Sequence{{Events: []string{"go\non", "stop"}, Repeat: 3000}},
		},
	})
	want := `  Answer:      found a synchronizing sequence of 6,000 events
  Sequence:    ("go\non" stop)^3000
  From:        any placement of 3,000 tokens
  Ends in:     Idle\x1b[2J=1, Twin (a)=2999
  Checked:     by proof on the net's structure, without listing markings
  Method:      drain; a shorter sequence may exist, but none under 2 events
`
	if err != nil || text.String() != want {
		t.Errorf("got %v\n%s", err, text.String())
	}
}

func TestJSONIsOneSafeLine(t *testing.T) {
	var line strings.Builder
	header := report.Header{File: "<a>\n\u009b\u202e"}
	failure := fmt.Errorf("wrapped: %w", petri.Errorf(petri.CodeSyntax, 3, "broken"))
	if err := report.WriteErrorJSON(&line, header, failure); err != nil {
		t.Fatal(err)
	}
	want := `{"schema_version":1,"file":"<a>\n\u009b\u202e","net":"","warnings":[],"error":{"code":"syntax","message":"wrapped: line 3: broken","line":3}}` + "\n"
	var back report.Header
	if err := json.Unmarshal([]byte(line.String()), &back); err != nil || back.File != header.File || line.String() != want {
		t.Errorf("got %v, %s", err, line.String())
	}
}

func TestLargeMarkingsShowWhereTheyDiffer(t *testing.T) {
	var definition petri.Definition
	first := analysis.Marking{}
	for _, id := range strings.Fields("a b c d e f g h i j k l") {
		definition.Places = append(definition.Places, petri.Place{ID: id})
		first[id] = 1
	}
	second := maps.Clone(first)
	second["l"] = 2
	delete(second, "k")
	net, err := petri.New(definition)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	err = report.WriteSynchronization(&text, net, &analysis.Synchronization{
		Status: analysis.Impossible, Evidence: &analysis.Evidence{Markings: []analysis.Marking{first, second}},
	})
	want := `marking: k=1, l=1, and the common tokens
               marking: l=2, and the common tokens
               common tokens: a=1, b=1, c=1, d=1, e=1, f=1, g=1, h=1, i=1, j=1
`
	if err != nil || !strings.Contains(text.String(), want) {
		t.Errorf("got %v\n%s", err, text.String())
	}
}
