//go:build linux

package benchmark

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// pnmlShape is one step of a growing net, in the manner of one kind of tool.
// A file has the first part for all steps, then the second, and so on.
type pnmlShape struct {
	name  string
	parts []string
	// between is written after the part of the same index.
	between map[int]string
}

// writePart gives a part the step, two earlier steps and a small number. The
// first of the earlier steps is scattered, as the arcs of unfolded nets are.
func writePart(w io.Writer, part string, i int) {
	_, _ = fmt.Fprintf(w, part+"\n", i, 2654435761%(i+1), i/2, i%1000)
}

var pnmlShapes = []pnmlShape{
	{name: "contest", parts: []string{
		"   <place id=\"state_%[1]d\">\n    <name>\n     <text>state_%[1]d</text>\n    </name>\n    <initialMarking>\n     <text>1</text>\n    </initialMarking>\n   </place>",
		"   <transition id=\"step_%[1]d\">\n    <name>\n     <text>step_%[1]d</text>\n    </name>\n   </transition>",
		"   <arc id=\"in_%[1]d\" source=\"state_%[1]d\" target=\"step_%[1]d\">\n    <inscription>\n     <text>2</text>\n    </inscription>\n   </arc>\n" +
			"   <arc id=\"out_%[1]d\" source=\"step_%[1]d\" target=\"state_%[2]d\"/>\n   <arc id=\"back_%[1]d\" source=\"step_%[1]d\" target=\"state_%[3]d\"/>",
	}},
	{name: "graphics", parts: []string{
		`<place id="p%[1]d"><name><text>Place %[1]d</text><graphics><offset x="3" y="-10"/></graphics></name><graphics><position x="%[4]d.5" y="%[3]d"/><dimension x="40" y="40"/></graphics></place>`,
		`<transition id="t%[1]d"><name><text>Step %[1]d</text><graphics><offset x="3" y="-10"/></graphics></name><graphics><position x="%[4]d" y="%[1]d.25"/><fill color="#ffffff"/></graphics></transition>`,
		`<arc id="a%[1]d" source="p%[1]d" target="t%[1]d"><graphics><position x="%[4]d" y="5"/><position x="60" y="%[3]d"/><position x="1" y="2"/></graphics></arc>` +
			`<arc id="b%[1]d" source="t%[1]d" target="p%[2]d"><graphics><position x="%[4]d" y="5"/></graphics></arc>`,
	}},
	{name: "unit-data", between: map[int]string{0: `<toolspecific tool="nupn" version="1.1"><structure>`, 1: `</structure></toolspecific>`}, parts: []string{
		`<place id="p%[1]d"/>`,
		`<unit id="u%[1]d"><places>p%[1]d p%[2]d p%[3]d</places><subunits>u%[3]d u%[2]d</subunits></unit><unit id="v%[1]d"><places/><subunits>u%[1]d</subunits></unit>`,
	}},
	{name: "node-data", parts: []string{
		`<place id="n%[1]d"><name><text>c%[1]d</text></name><toolspecific tool="ProM" version="6.4" localNodeID="%08[1]d-86c2-4b5e-9e83-0bdabdac5af6"/></place>`,
		`<transition id="m%[1]d"><name><text>task %[4]d</text></name><toolspecific tool="ProM" version="6.4" activity="task %[4]d" localNodeID="%08[1]d-86c2-4b5e-9e83-0bdabdac5af6"/></transition>`,
		`<arc id="arc%[1]d" source="n%[2]d" target="m%[1]d"><name><text>1</text></name><toolspecific tool="ProM" version="6.4" localNodeID="%08[1]d-86c2-4b5e-9e83-0bdabdac5af6"/><arctype><text>normal</text></arctype></arc>`,
	}},
	{name: "terse", parts: []string{
		`<place id="p%[1]d"/>`,
		`<transition id="t%[1]d"/>`,
		`<arc id="a%[1]d" source="p%[1]d" target="t%[1]d"/>` + "\n" + `<arc id="b%[1]d" source="t%[1]d" target="p%[2]d"/>`,
	}},
	{name: "arcs-first", parts: []string{
		`<arc id="a%[1]d" source="p%[1]d" target="t%[1]d"/><arc id="b%[1]d" source="t%[1]d" target="p%[2]d"/>` +
			`<arc id="c%[1]d" source="p%[3]d" target="t%[1]d"/><arc id="d%[1]d" source="t%[3]d" target="p%[1]d"/>`,
		`<place id="p%[1]d"/><transition id="t%[1]d"/>`,
	}},
}

type byteCounter int

func (c *byteCounter) Write(p []byte) (int, error) {
	*c += byteCounter(len(p))
	return len(p), nil
}

// generate writes a file of about the given size, and returns its path and true size.
func (s pnmlShape) generate(b *testing.B, size int) (path string, written int) {
	b.Helper()
	steps := 0
	for ; written < size; steps++ {
		for _, part := range s.parts {
			writePart((*byteCounter)(&written), part, steps)
		}
	}
	path = filepath.Join(b.TempDir(), s.name+".pnml")
	file, err := os.Create(path)
	if err != nil {
		b.Fatal(err)
	}
	w := bufio.NewWriter(file)
	_, _ = w.WriteString(`<pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml"><net id="n" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="g">` + "\n")
	for index, part := range s.parts {
		for i := range steps {
			writePart(w, part, i)
		}
		_, _ = w.WriteString(s.between[index])
	}
	_, _ = w.WriteString("</page></net></pnml>\n")
	if err := errors.Join(w.Flush(), file.Close()); err != nil {
		b.Fatal(err)
	}
	return path, written
}

// convertToNet measures one conversion, and checks that it wrote something.
func convertToNet(b *testing.B, command, input string) measurement {
	b.Helper()
	output := filepath.Join(b.TempDir(), "out.net")
	m := run(b, command, "convert", input, "--to", "net", "-o", output)
	if info, err := os.Stat(output); err != nil || info.Size() == 0 {
		b.Fatalf("nothing was written: %v\n%s", err, m.stderr)
	}
	return m
}

// BenchmarkConvertLarge converts PNML to TINA's format, beside xmllint merely
// parsing it. The targets are a time-ratio of 2 and a memory-ratio of 4.
func BenchmarkConvertLarge(b *testing.B) {
	xmllint, err := exec.LookPath("xmllint")
	if err != nil {
		b.Skip("xmllint is not installed")
	}
	command := buildCommand(b)
	for _, shape := range pnmlShapes {
		for _, megabytes := range []int{20, 60, 100} {
			b.Run(fmt.Sprintf("%s/%dMB", shape.name, megabytes), func(b *testing.B) {
				input, size := shape.generate(b, megabytes*1_000_000)
				var ours, theirs time.Duration
				var peak int64
				for b.Loop() {
					m := convertToNet(b, command, input)
					ours, peak = ours+m.wall, max(peak, m.peakBytes)
					theirs += run(b, xmllint, "--noout", input).wall
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(ours.Seconds()/float64(b.N), "pnsync-s")
				b.ReportMetric(theirs.Seconds()/float64(b.N), "xmllint-s")
				b.ReportMetric(float64(ours)/float64(theirs), "time-ratio")
				b.ReportMetric(float64(peak)/float64(size), "memory-ratio")
			})
		}
	}
}

// BenchmarkConvertSmall is mostly start-up. The target is 50 ms.
func BenchmarkConvertSmall(b *testing.B) {
	command := buildCommand(b)
	input, _ := pnmlShapes[0].generate(b, 20_000)
	var total time.Duration
	for b.Loop() {
		total += convertToNet(b, command, input).wall
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(total.Seconds()*1000/float64(b.N), "pnsync-ms")
}
