package studyview

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/pnsync/pnsync/analysis/experiment"
)

// Sizes in pixels.
const (
	cellWidth, cellHeight = 31, 20
	margin                = 24
	// rowLabels and bandHead are the room left of a table and above it.
	rowLabels, bandHead = 22, 66
	pageHead            = 84
	// leastWidth holds the headings.
	leastWidth = 760
)

type colour [3]float64

// The scale runs from orange through white to blue, which the colour-blind tell apart too.
var worst, even, best = colour{230, 130, 50}, colour{247, 247, 247}, colour{90, 160, 215}

// WriteSVG draws the tables as heat maps, the methods side by side.
func WriteSVG(w io.Writer, study *experiment.Study) error {
	var p picture
	p.label(margin, 34, `font-size="18" font-weight="bold"`, heading(study))
	p.label(margin, 56, "", axes)
	p.label(margin, 74, "", "Success runs from orange (0) to blue (1); time and length from blue (a quarter of rg's) to orange (four times).")
	right, y := 0, pageHead
	for _, total := range study.Totals {
		rows := rowsOf(study, total.Tokens)
		for _, m := range measuresOf(study) {
			p.label(margin, y+24, `font-size="14" font-weight="bold"`, m.title(total.Tokens))
			right, y = 0, y+bandHead
			for method, score := range total.Scores {
				left := right + margin + rowLabels
				p.label(left, y-22, "", fmt.Sprintf("%s: %s in all", score.Method, figure(m.of(score))))
				p.table(left, y, rows, method, m)
				right = left + max(len(rows[0]), 4)*cellWidth
			}
			y += len(rows) * cellHeight
		}
	}
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d" role="img" font-family="Helvetica, Arial, sans-serif" font-size="12">
<title>%s</title>
<rect width="100%%" height="100%%" fill="#fff"/>
%s</svg>
`, max(right+margin, leastWidth), y+margin, heading(study), p.String())
	return err
}

// picture collects SVG elements. Its texts are our own, and need no escapes.
type picture struct{ strings.Builder }

func (p *picture) label(x, y int, attributes, text string) {
	_, _ = fmt.Fprintf(p, "<text x=\"%d\" y=\"%d\"%s>%s</text>\n", x, y, strings.TrimRight(" "+attributes, " "), text)
}

func (p *picture) table(left, top int, rows [][]experiment.Cell, method int, m measure) {
	const axis, baseline = `fill="#555"`, 14
	p.WriteString("<g font-size=\"11\" text-anchor=\"middle\">\n")
	for i, cell := range rows[0] {
		p.label(left+i*cellWidth+cellWidth/2, top-5, axis, fmt.Sprint(cell.Transitions))
	}
	for r, row := range rows {
		y := top + r*cellHeight
		p.label(left-rowLabels/2, y+baseline, axis, fmt.Sprint(row[0].Places))
		for i, cell := range row {
			x, ratio := left+(len(rows[0])-len(row)+i)*cellWidth, m.of(cell.Scores[method])
			if ratio != nil {
				_, _ = fmt.Fprintf(p, `<rect x="%d" y="%d" width="%d" height="%d" fill="%s"/>`, x, y, cellWidth-1, cellHeight-1, m.fill(*ratio))
			}
			p.label(x+cellWidth/2, y+baseline, "", figure(ratio))
		}
	}
	p.WriteString("</g>\n")
}

func (m measure) fill(ratio float64) string {
	merit := -math.Log2(ratio) / 2
	if m.share {
		merit = 2*ratio - 1
	}
	end, text := best, "#"
	if merit < 0 {
		end = worst
	}
	for i := range end {
		text += fmt.Sprintf("%02x", int(math.Round(even[i]+min(math.Abs(merit), 1)*(end[i]-even[i]))))
	}
	return text
}
