package convert_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/pnsync/pnsync/convert"
)

func TestManualSaysWhatEachFormatHolds(t *testing.T) {
	page, err := os.ReadFile("../docs/formats.md")
	if err != nil {
		t.Fatal(err)
	}
	_, table, _ := strings.Cut(string(page), "| Feature ")
	table, _, _ = strings.Cut(strings.NewReplacer("`", "", " ", "").Replace(table), "\n\n")
	rows := strings.Split(table, "\n")
	for column, name := range strings.Split(strings.Trim(rows[0], "|"), "|") {
		var held []string
		for _, row := range rows[2:] {
			if cells := strings.Split(row, "|"); cells[2+column] == "+" {
				held = append(held, cells[1])
			}
		}
		if format, err := convert.Lookup(name); err != nil || !slices.Equal(held, format.Holds) {
			t.Errorf("%s holds %v (%v), but the manual says %v", name, format.Holds, err, held)
		}
	}
}
