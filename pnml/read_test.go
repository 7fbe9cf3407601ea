package pnml_test

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/pnsync/pnsync/pnml"
	"github.com/pnsync/pnsync/pnml/petri"
)

const (
	nodes  = `<place id="p"/><transition id="t"/>`
	silent = `<toolspecific tool="ProM" version="6.4" activity="$invisible$"/>`
)

func marked(label string) string {
	return page(`<place id="p"><initialMarking>` + label + `</initialMarking></place>`)
}

func arc(content string) string {
	return page(nodes + `<arc id="a" source="p" target="t">` + content + `</arc>`)
}

// samples are small documents in every dialect, which also seed the fuzzer.
var samples = []struct{ name, document, dialect, want, warning string }{
	{"empty net", page(""), "standard", "", ""},
	{"bare net", `<net>` + nodes + `</net>`, "standard", "p | t", ""},
	{"arcs first", page(`<arc source="t" target="p"/><arc source="p" target="t"/>` + nodes), "standard", "p | t: input p, output p", ""},
	{"empty labels", page(`<place id="p"><initialMarking/><name/><capacity><text> </text></capacity></place>`), "standard", "p", ""},
	{"text in pieces", marked(`<text>1<!-- -->&#50;<![CDATA[3]]></text>`), "standard", "p=123", ""},
	{"whole decimal", marked(`<text>+3.0</text>`), "standard", "p=3", ""},
	{"number in tool data", marked(`<toolspecific tool="x"><text>9</text></toolspecific><text>2</text>`), "standard", "p=2", "<toolspecific>"},
	{"place in tool data", page(`<toolspecific tool="nupn"><place id="x"/></toolspecific>` + nodes), "mcc", "p | t", ""},
	{"unknown parts", page(`<place id="p" mood="x"><tokens>3</tokens></place><zone/>`), "standard", "p", "the attribute mood (line 2), <tokens> (line 2), <zone> (line 2)"},
	{"bad position", page(`<place id="p"><graphics><position x="NaN" y="1"/></graphics></place>`), "standard", "p", "no number (line 2)"},
	{"styling", page(`<place id="p"><graphics><fill color="red"/></graphics></place>`), "standard", "p", "styling"},
	{"our event", page(`<transition id="t"><label><text>l</text></label><toolspecific tool="pnsync" version="1"><event>e</event></toolspecific></transition>`), "standard", " | t@e", ""},
	{
		"pages and references", page(`<arc source="r2" target="rt"/><page><referencePlace id="r2" ref="r1"/><page id="h">` + nodes +
			`</page></page><referencePlace id="r1" ref="p"/><referenceTransition id="rt" ref="t"/>`),
		"standard", "p | t: input p", "division into pages",
	},
	{
		"PIPE", `<pnml><net><token id="Red"/><token id="Blue"/><place id="a b"><initialMarking><value>Red,2,Blue,0</value></initialMarking>
		<capacity><value>4</value></capacity></place><transition id="t"><rate><value>1.0</value></rate></transition>
		<arc source="a b" target="t"><inscription><value>Red,0</value></inscription><type value="inhibitor"/></arc></net></pnml>`,
		"pipe", "a b=2/4 | t: inhibitor a b", "",
	},
	{"PIPE, erased name", `<pnml><net type="P/T net"><place id=""/><transition id="t"/><arc source="" target="t"/></net></pnml>`, "pipe", "(blank) | t: input (blank)", ""},
	{"PIPE, weight 0", arc(`<inscription><value>Default,0</value></inscription>`), "pipe", "p | t", "weight 0"},
	{
		"TINA", `<pnml><net type="http://www.laas.fr/tina/tpn"><place id="p"/><transition id="t"><name><text>n</text></name><label><text>l</text></label></transition>
		<arc source="p" target="t"><type value="test"/></arc><arc source="p" target="t"><type value="stopwatch"/></arc></net></pnml>`,
		"tina", "p | t@l: read p, stopwatch p", "",
	},
	{"ProM", arc(`<name><text>7</text></name><arctype><text>normal</text></arctype>`), "prom", "p | t: input p", ""},
	{"ProM, guard", page(`<transition id="t" guard="x&gt;1" invisible="true"/>`), "standard", " | t@silent", "firing ignores them: t"},
	{
		"pm4py", page(`<place id="p"/><transition id="t"><name><text>tau</text></name>` + silent +
			`</transition><finalmarkings><marking><place idref="p"><text>1</text></place><place idref="gone"><text>1</text></place></marking></finalmarkings>`),
		"pm4py", "p | t@silent", "no such place: gone",
	},
	{
		"WoPeD", `<pnml><net><place id="p"><initialMarking><text>1</text></initialMarking></place><transition id="sub"/><transition id="u"/>
		<arc source="p" target="sub"/><arc source="u" target="p"/><toolspecific tool="WoPeD" version="1.0"/>
		<page id="sub"><net>` + nodes + `<arc source="p" target="t"/></net></page></net></pnml>`,
		"woped", "p=1 | u: output p | t: input p", "subprocesses: sub",
	},
	{
		"Yasper", `<pnml><net type="http://www.yasper.org/specs/epnml-1.1"><place id="p"/><transition id="t"><type><text>XOR</text></type></transition>
		<arc source="t" target="p"><type><text>inhibitor</text></type></arc><arc source="t" target="p"><type><text>reset</text></type></arc>
		<arc source="p" target="t"><type><text>biflow</text></type></arc><arc source="t" target="p"/></net></pnml>`,
		"yasper", "p | t: input p, output p*2, inhibitor p, reset p", "XOR",
	},
	{
		"TAPAAL", `<pnml><constant name="N" value="3"/><shared-place name="p"/><net id="c" type="P/T net">
		<place id="p" name="p" initialMarking="2"><type><text>dot</text><structure/></type><hlinitialMarking><text>(2'dot)</text></hlinitialMarking></place>
		<transition id="t" name="t"/><arc source="p" target="t" weight="N" inscription="[0,N]" type="timed"/>
		<arc source="t" target="p" weight="4" inscription="1" type="normal"/></net></pnml>`,
		"tapaal", "p=2 | t: input p*3, output p*4", "shares nodes with others: p",
	},
	{
		"TAPAAL's engine", `<pnml><net><place id="p" initialMarking="1"/><place id="q"/><transition id="t"/>
		<transportArc source="p" transition="t" target="q" inscription="[1,2]" weight="2"/><inhibitorArc source="q" target="t" weight="3"/></net></pnml>`,
		"tapaal", "p=1 q | t: input p*2, output q*2, inhibitor q*3", "",
	},
	{"value in an attribute", page(`<place id="p"><initialMarking text="3"/></place>`), "standard", "p=3", ""},
	{"value in an unknown attribute", page(`<place id="p"><initialMarking count="3"/></place>`), "standard", "p", "the attribute count (line 2)"},
	{"token graphics", marked(`<toolspecific tool="org.pnml.tool"><tokengraphics/></toolspecific><text>2</text>`), "standard", "p=2", "drawing: styling"},
	{"page graphics", page(`<graphics><position x="1" y="1"/></graphics>`), "standard", "", "drawing: styling"},
	{"no capacity", page(`<place id="p"><capacity><text>Infinity</text></capacity></place>`), "standard", "p", ""},
	{"brackets", marked(`<text>[]</text>`), "standard", "p=1", "black token"},
	{
		"lists of nodes", `<pnml><net><places><place id="p"/></places><transitions><transition id="t"><silent>true</silent></transition></transitions>
		<arcs><arc source="p" target="t" type="input"><weight>2</weight></arc><arc source="t" target="p" type="output"/></arcs></net></pnml>`,
		"standard", "p | t@silent: input p*2, output p", "",
	},
	{"Storm", `<pnml><net><place id="p"><capacity><value>Default,3</value></capacity></place></net></pnml>`, "pipe", "p/3", ""},
	{
		"VipTool", `<pnml><net type="VIPschema.xsd"><place id="p" provider="x"><initialMarking><token id="k"><value>2</value></token></initialMarking></place></net></pnml>`,
		"viptool", "p=2", "",
	},
	{
		"open net", `<pnml><module><net id="n"><place id="p"/><transition id="t"><receive idref="coin"/><send idref="tea"/></transition>
		<transition id="u"><receive idref="a"/><synchronize idref="b"/></transition></net></module></pnml>`,
		"pnapi", "p | t@coin | u@a+b", "joined by +: u",
	},
	{"SNAKES", "<pnml><net><place id='p'><initialMarking><text>\n 2\n</text></initialMarking></place></net></pnml>", "snakes", "p=2", ""},
	{"SEPIA", `<pnml><net type="http://ifnml.process-security.de/grammar/v1.0/ptnet"><place id="p"><capacity>4</capacity></place></net></pnml>`, "sepia", "p/4", ""},
	{"JARP", `<pnml><net><place id="p"><initialMarking><value>2</value></initialMarking><toolspecific tool="JARP"/></place></net></pnml>`, "jarp", "p=2", ""},
	{
		"Renew", `<pnml><net type="RefNet"><place id="p"><initialMarking><text>[];[]</text></initialMarking><initialMarking><text>[]</text></initialMarking></place>
		<transition id="t"/><arc source="p" target="t"><type><text>both</text></type></arc><arc source="p" target="t"><type><text>ordinary</text></type></arc>
		<arc source="p" target="t"><type><text>clear</text></type></arc></net></pnml>`,
		"renew", "p=3 | t: input p*2, output p, reset p", "",
	},
	{
		"IOPT", `<Snoopy><pnml><net id="1" name="n" type="IOPT"><input/><place id="2"/><transition id="3"><inputEvents><event idRef="go"/></inputEvents><outputEvents/></transition>
		<arc id="4" source="2" target="3"><type>normal</type><inscription><value>2</value></inscription></arc>
		<arc id="5" source="2" target="3"><type>test</type></arc></net></pnml></Snoopy>`,
		"iopt", "2 | 3@go: input 2*2, read 2", "",
	},
}

func TestDialects(t *testing.T) {
	for _, s := range samples {
		t.Run(s.name, func(t *testing.T) {
			net := read(t, s.document)
			checkSame(t, s.want, dump(net))
			checkSame(t, s.dialect, net.Dialect)
			if got := strings.Join(net.Warnings, "\n") + net.Cosmetics; !strings.Contains(got, s.warning) || (got == "") != (s.warning == "") {
				t.Errorf("warnings: got %q, want %q", got, s.warning)
			}
			checkRoundTrips(t, net)
		})
	}
}

func TestSavingAgainChangesNothing(t *testing.T) {
	for name, save := range map[string]func(string) string{
		"indented":  strings.NewReplacer("><", ">\r\n\t<").Replace,
		"commented": strings.NewReplacer("><", "><!-- <place id='c'/> --><?pi ?><").Replace,
		"quotes":    strings.NewReplacer(`="`, ` = '`, `"`, `'`).Replace,
		"doctype": func(s string) string {
			return "\ufeff\n<?xml version='1.1'?><!DOCTYPE pnml SYSTEM 'no>such.dtd' [<!ELEMENT a ANY>]>" + s
		},
		"prefixed": func(s string) string {
			s = regexp.MustCompile(`(</?)([a-zA-Z])`).ReplaceAllString(s, "${1}pn:$2")
			return strings.Replace(s, "xmlns=", "xmlns:pn=", 1)
		},
	} {
		for _, s := range samples {
			if !strings.Contains(s.document, "CDATA") {
				t.Run(name+"/"+s.name, func(t *testing.T) { checkSame(t, content(read(t, s.document)), content(read(t, save(s.document)))) })
			}
		}
	}
}

func TestDetailsAreKept(t *testing.T) {
	net := read(t, `<pnml xmlns:x="urn:x" xmlns:unused="urn:u"><net id="n"><name><text>Net</text></name>
		<labels x="1" y="2"><text>note</text></labels>
		<place id="p"><graphics><position x="1,5" y="-2"/></graphics><toolspecific tool="other" version="2">
			<x:a  b='1'> text </x:a> <y:c></y:c></toolspecific></place>
		<transition id="t"><delay><interval closure="closed-open"><cn>4</cn><ci>infty</ci></interval></delay>
			<rate><value>0.5</value></rate><timed><value>false</value></timed><priority><value>1</value></priority></transition>
		<arc id="a" source="t" target="p" type="inhibitor"><arcpath x="0" y="0"/><arcpath x="1" y="1"/><arcpath x="2" y="2"/><arcpath x="3" y="3"/></arc>
		<finalmarkings><marking><place idref="p"><text>2</text></place></marking><marking/></finalmarkings></net></pnml>`)
	checkSame(t, petri.Definition{
		ID: "n", Name: "Net",
		Places: []petri.Place{{ID: "p", Position: &petri.Point{X: 1.5, Y: -2}, Details: &petri.Details{ToolData: []petri.ToolData{{
			Tool: "other", Version: "2",
			XML: `<toolspecific tool="other" version="2" xmlns:x="urn:x" xmlns:y="urn:undeclared:y"><x:a b="1"> text </x:a><y:c/></toolspecific>`,
		}}}}},
		Transitions: []petri.Transition{{ID: "t", Details: &petri.Details{
			Interval: &petri.Interval{Low: "4", HighOpen: true}, Properties: []petri.Property{{Name: "rate", Value: "0.5"}},
		}}},
		Arcs:          []petri.Arc{{ID: "a", Kind: petri.Inhibitor, Weight: 1, Details: &petri.Details{Bends: []petri.Point{{X: 2, Y: 2}, {X: 1, Y: 1}}}}},
		FinalMarkings: []petri.Marking{{2}},
		Notes:         []petri.Note{{Text: "note", Position: &petri.Point{X: 1, Y: 2}}},
	}, content(net))
}

func TestEverySpellingOfAnInhibitor(t *testing.T) {
	for _, spelling := range []string{
		` type="inhibitor">`, ` type="tapnInhibitor">`, `><type value="inhibition"/>`, `><type>Inhibitor</type>`,
		`><type><text> inhibitor </text></type>`, `><type><value>INHIBITOR</value></type>`, `><arctype><text>inhibitor</text></arctype>`,
	} {
		for _, ends := range []string{`source="p" target="t"`, `source="t" target="p"`} {
			checkSame(t, "p | t: inhibitor p", dump(read(t, page(nodes+"<arc "+ends+spelling+"</arc>"))))
		}
	}
}

func TestFinalMarkingsWhereverTheyStand(t *testing.T) {
	const (
		plain  = `<place id="p"/><place id="q"/>`
		stated = `<place id="p"/><place id="q"><finalMarking><text>2</text></finalMarking></place>`
		listed = `<finalmarkings><marking><place idref="q"><text>2</text></place></marking></finalmarkings>`
	)
	for _, document := range []string{
		page(stated), page(stated + listed),
		"<pnml><net>" + plain + "</net>" + listed + "<net/></pnml>",
		"<pnml><module><net>" + plain + "</net>" + listed + "</module></pnml>",
	} {
		checkSame(t, []petri.Marking{{0, 2}}, read(t, document).FinalMarkings)
	}
	checkSame(t, []petri.Marking{{0, 2}, {0, 3}}, read(t, page(strings.Replace(stated, "2", "3", 1)+listed)).FinalMarkings)
}

func TestLargeToolDataIsKept(t *testing.T) {
	data := `<toolspecific tool="a" version="1">` + strings.Repeat("<b>&gt;</b>", 200_000) + `</toolspecific>`
	kept := read(t, page(data+data)).Details.ToolData
	if len(kept) != 2 || kept[0].XML != data || kept[1].XML != data {
		t.Error("the tool data has changed")
	}
}

func TestSeveralNetsKeepApart(t *testing.T) {
	var document strings.Builder
	for i := range 3 {
		fmt.Fprintf(&document, `<net id="n%d">%s<place id="q%d"/><arc source="t" target="q%d"/></net>`, i, nodes, i, i)
	}
	nets, err := pnml.Read(t.Context(), strings.NewReader("<pnml>"+document.String()+"</pnml>"), pnml.ReadOptions{})
	if err != nil || len(nets) != 3 {
		t.Fatal(len(nets), err)
	}
	for i, net := range nets {
		checkSame(t, fmt.Sprintf("p q%d | t: output q%d", i, i), dump(net))
	}
}

func TestEventsXPath(t *testing.T) {
	const document = `<p:pnml xmlns:p="urn:p" xmlns:x="urn:x"><p:net><p:page id="g">
		<p:transition id="t" x:k="one"><p:name><p:text>a_1</p:text></p:name><p:toolspecific tool="mine"><x:signal x:on="up"> go </x:signal></p:toolspecific></p:transition>
		<p:transition id="u" x:k="two"><p:name><p:text>b_22</p:text></p:name></p:transition></p:page></p:net></p:pnml>`
	for expression, want := range map[string]string{
		"toolspecific[@tool='mine']/signal": " | t@go | u@b_22",
		"p:toolspecific/x:signal/@x:on":     " | t@up | u@b_22",
		".//signal/@on":                     " | t@up | u@b_22",
		"substring-before(name/text, '_')":  " | t@a | u@b",
		"string-length(p:name)":             " | t@3 | u@4",
		"string-length(name)":               " | t@3 | u@4",
		"concat(name/text, '!')":            " | t@a_1! | u@b_22!",
		"(name/text)[1]":                    " | t@a_1 | u@b_22",
		"@x:k":                              " | t@one | u@two",
		"@k":                                " | t@one | u@two",
		"../@id":                            " | t@g | u@g",
	} {
		nets, err := pnml.Read(t.Context(), strings.NewReader(document), pnml.ReadOptions{EventsXPath: expression})
		if err != nil {
			t.Fatal(err)
		}
		if got := dump(nets[0]); got != want || strings.Contains(fmt.Sprint(nets[0].Warnings), "keep their own: u") != strings.Contains(expression, "signal") {
			t.Errorf("%s: got %q with the warnings %q, want %q", expression, got, nets[0].Warnings, want)
		}
		checkSame(t, read(t, document).Transitions[0].Details, nets[0].Transitions[0].Details)
	}
	for _, expression := range []string{"name[", "nothing()", "substring(@id, 'x')"} {
		_, err := pnml.Read(t.Context(), strings.NewReader(document), pnml.ReadOptions{EventsXPath: expression})
		checkError(t, err, petri.CodeUsage, "XPath")
	}
}

func TestReadStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := pnml.Read(ctx, strings.NewReader(page(nodes)), pnml.ReadOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
