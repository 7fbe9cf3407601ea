package pnml_test

import (
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/antchfx/xmlquery"

	"github.com/pnsync/pnsync/pnml"
	"github.com/pnsync/pnsync/pnml/petri"
)

func TestAwkwardNetsSurvive(t *testing.T) {
	for _, net := range awkwardNets(t, 300) {
		checkRoundTrips(t, net)
	}
}

func query(t *testing.T, document, expression string) (values []string) {
	t.Helper()
	root, err := xmlquery.Parse(strings.NewReader(document))
	if err != nil {
		t.Fatal(err)
	}
	for _, n := range xmlquery.Find(root, expression) {
		values = append(values, n.InnerText())
	}
	return values
}

// The grammar cannot say that ids are distinct.
func TestWrittenIDsAreDistinct(t *testing.T) {
	for _, net := range awkwardNets(t, 100) {
		for _, write := range []func(io.Writer, *petri.Net) error{pnml.Write, pnml.WritePIPE} {
			seen := map[string]bool{"": true}
			for _, id := range query(t, written(t, write, net), "//net/@id | //page/@id | //place/@id | //transition/@id | //arc/@id") {
				if seen[id] {
					t.Fatalf("the id %q is empty or repeated", id)
				}
				seen[id] = true
			}
		}
	}
}

func TestOthersSeeTheNearestPlainNet(t *testing.T) {
	net := read(t, page(`<place id="p"/><place id="q"/><place id="r"/><transition id="t"/>
		<arc source="p" target="t" type="test" weight="2"/>
		<arc source="q" target="t" type="test" weight="5"/><arc source="q" target="t" weight="2"/><arc source="t" target="q"/>
		<arc source="r" target="t" type="inhibitor"/><arc source="r" target="t" type="reset"/>`))
	plain := regexp.MustCompile(`(?s)<toolspecific.*?</toolspecific>`).ReplaceAllString(written(t, pnml.Write, net), "")
	checkSame(t, "p q r | t: input p*2, input q*5, output p*2, output q*4", dump(read(t, plain)))
	if arcs := strings.Count(plain, "<arc "); arcs != 4 {
		t.Errorf("%d arcs were written, so some are parallel", arcs)
	}
}

func TestPIPEGetsWhatItNeeds(t *testing.T) {
	for _, net := range awkwardNets(t, 50) {
		document := written(t, pnml.WritePIPE, net)
		if strings.ContainsFunc(document, func(r rune) bool { return r > '~' }) {
			t.Fatal("the output is not ASCII")
		}
		for _, fault := range []string{
			"//page", "/pnml[@xmlns]", "/pnml/net/*[1][not(self::token)]",
			"/pnml/net/arc[following-sibling::place or following-sibling::transition]",
			"/pnml/net/*[self::place or self::transition][not(graphics/position and name/value and name/graphics/offset)]",
			"/pnml/net/place[not(starts-with(initialMarking/value, 'Default,') and capacity/value)]",
			"/pnml/net/transition[not(rate/value and timed/value and infiniteServer/value and priority/value and orientation/value)]",
			"/pnml/net/transition/toolspecific[not(@rateDefinition)]",
			"/pnml/net/arc[not(starts-with(inscription/value, 'Default,') and type/@value and arcpath[2])]",
			"/pnml/net/labels[contains(@x, '.') or contains(@y, '.')]",
		} {
			if query(t, document, fault) != nil {
				t.Fatalf("%s is found in\n%s", fault, document)
			}
		}
	}
}

func TestPIPEKeepsItsOwnFeatures(t *testing.T) {
	net := read(t, `<pnml><net><definition id="slow" expression="0.5"/><transition id="t">
		<rate><value>0.5</value></rate><timed><value>true</value></timed><toolspecific tool="PIPE" rateDefinition="slow"/>
		<toolspecific tool="pnsync" version="1"><event>go</event></toolspecific></transition></net></pnml>`)
	document := written(t, pnml.WritePIPE, net)
	for expression, want := range map[string]string{
		"//definition[@id='slow']/@expression": "0.5", "//rate/value": "0.5", "//timed/value": "true",
		"//transition/toolspecific/@rateDefinition": "slow", "//transition/name/value": "go",
	} {
		checkSame(t, []string{want}, query(t, document, expression))
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestWriteFails(t *testing.T) {
	large := read(t, page(`<place id="p" initialMarking="3000000000"/>`))
	checkError(t, pnml.WritePIPE(io.Discard, large), petri.CodeUnsupported, `place "p"`)
	checkError(t, pnml.Write(fullDisk{}, large), petri.CodeIO, "short write")
	for _, markup := range []string{"", "<place id='x'/>", "<toolspecific>", "<toolspecific/><place id='x'/>"} {
		net, err := petri.New(petri.Definition{Details: &petri.Details{ToolData: []petri.ToolData{{Tool: "odd", XML: markup}}}})
		if err != nil {
			t.Fatal(err)
		}
		checkError(t, pnml.Write(io.Discard, net), petri.CodeInvalid, `"odd"`)
	}
}
