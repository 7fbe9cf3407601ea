// Package matrix writes a net's Pre and Post matrices as CSV.
package matrix

import (
	"encoding/csv"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pnsync/pnsync/convert/internal/draft"
	"github.com/pnsync/pnsync/convert/internal/naming"
	"github.com/pnsync/pnsync/internal/phrase"
	"github.com/pnsync/pnsync/pnml/petri"
)

const (
	// maxCells bounds places times transitions, and so the file to about 1 GiB.
	maxCells = 1 << 28
	// maxDigits is the longest number that spreadsheets show as it is written.
	maxDigits = 11
)

// Names is the rule for names in cells.
var Names = naming.Rule{Node: asText}

// asText puts an apostrophe before a name that a spreadsheet would run as a
// formula, or change as a number, date or truth value.
func asText(name string) string {
	name = naming.OneLine(name)
	first, _ := utf8.DecodeRuneInString(strings.TrimSpace(name))
	plainNumber := draft.IsDigits(name) && len(name) <= maxDigits && (name[0] != '0' || name == "0")
	if phrase.IsFormula(name) || first == '.' || unicode.IsDigit(first) && !plainNumber ||
		strings.EqualFold(name, "true") || strings.EqualFold(name, "false") {
		return "'" + name
	}
	return name
}

// Write writes one table, with a column per transition and a row per matrix and place.
func Write(w draft.Writer, net *petri.Net, names *naming.Names) error {
	if len(net.Places) > 0 && len(net.Transitions) > maxCells/len(net.Places) {
		return petri.Errorf(petri.CodeLimit, 0, "%d places and %d transitions make matrices of more than %d cells", len(net.Places), len(net.Transitions), maxCells)
	}
	out := csv.NewWriter(w)
	row := append([]string{"matrix", "place"}, names.Transitions...)
	if err := out.Write(row); err != nil {
		return err
	}
	for kind, matrix := range [...]string{petri.Input: "Pre", petri.Output: "Post"} {
		for p := range net.Places {
			row[0], row[1] = matrix, names.Places[p]
			fillWeights(row[2:], net, p, petri.ArcKind(kind))
			if err := out.Write(row); err != nil {
				return err
			}
		}
	}
	out.Flush()
	return out.Error()
}

func fillWeights(cells []string, net *petri.Net, p int, kind petri.ArcKind) {
	for t := range cells {
		cells[t] = "0"
	}
	for a := range net.PlaceArcs(p) {
		if a.Kind == kind {
			cells[a.Transition] = strconv.FormatInt(a.Weight, 10)
		}
	}
}
