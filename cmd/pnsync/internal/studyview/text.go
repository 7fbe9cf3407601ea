package studyview

import (
	"fmt"
	"io"
	"strings"

	"github.com/pnsync/pnsync/analysis/experiment"
)

// WriteText writes a table for each number of tokens, ratio and method, and then the totals.
func WriteText(w io.Writer, study *experiment.Study) error {
	var text strings.Builder
	fmt.Fprintf(&text, "%s\n%s\n", heading(study), axes)
	measures := measuresOf(study)
	for _, total := range study.Totals {
		rows := rowsOf(study, total.Tokens)
		for _, m := range measures {
			fmt.Fprintf(&text, "\n%s\n", m.title(total.Tokens))
			for method := range total.Scores {
				writeTable(&text, rows, method, m)
			}
		}
	}
	text.WriteString("\nAll cells\n\ntokens  method     nets  rg found    found")
	for _, m := range measures {
		fmt.Fprintf(&text, "%9s", m.name)
	}
	for _, total := range study.Totals {
		for _, score := range total.Scores {
			fmt.Fprintf(&text, "\n%6d  %-6s %8d %9d %8d", total.Tokens, score.Method, total.Nets, total.Synchronizable, score.Found)
			for _, m := range measures {
				fmt.Fprintf(&text, "%9s", figure(m.of(score)))
			}
		}
	}
	_, err := fmt.Fprintln(w, text.String())
	return err
}

func writeTable(text *strings.Builder, rows [][]experiment.Cell, method int, m measure) {
	fmt.Fprintf(text, "\n%-6s", rows[0][0].Scores[method].Method)
	for _, cell := range rows[0] {
		fmt.Fprintf(text, " %4d", cell.Transitions)
	}
	for _, row := range rows {
		fmt.Fprintf(text, "\n%6d%s", row[0].Places, strings.Repeat("     ", len(rows[0])-len(row)))
		for _, cell := range row {
			fmt.Fprintf(text, " %4s", figure(m.of(cell.Scores[method])))
		}
	}
	text.WriteString("\n")
}
