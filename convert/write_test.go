package convert_test

import (
	"context"
	"errors"
	"io"
	"testing"

	"github.com/pnsync/pnsync/convert"
	"github.com/pnsync/pnsync/internal/nettest"
	"github.com/pnsync/pnsync/pnml/petri"
)

func TestWrittenText(t *testing.T) {
	net := read(t, "net demo\npl {=a b} (2)\ntr t : go ]1,3] {=a b}*2 -> q")
	for format, want := range map[string]string{
		"net":  "net demo\npl {=a b} (2)\npl q\ntr t : go ]1,3] {=a b}*2 -> q\n",
		"ndr":  "p 60.0 60.0 {=a b} 2 n\np 240.0 120.0 q 0 n\nt 150.0 105.0 t n -2 3 s go e\ne {=a b} t 2 n\ne t q 1 n\nh demo\n",
		"lola": "{ net: demo }\n\nPLACE\n  =a_b,\n  q;\n\nMARKING\n  =a_b: 2;\n\nTRANSITION t\n  CONSUME =a_b: 2;\n  PRODUCE q: 1;\n",
		"apt":  ".name \"demo\"\n.type LPN\n\n.places\n_a_b[name=\"=a b\"]\nq\n\n.transitions\nt[label=\"go\"]\n\n.flows\nt: {2*_a_b} -> {q}\n\n.initial_marking {2*_a_b}\n",
		"csv":  "matrix,place,t\nPre,'=a b,2\nPre,q,0\nPost,'=a b,0\nPost,q,1\n",
	} {
		if got, _ := write(t, net, format); got != want {
			t.Errorf("%s: got\n%s\nwant\n%s", format, got, want)
		}
	}
}

func TestLosses(t *testing.T) {
	for _, c := range []struct{ net, format, losses, back string }{
		{"p=1; t1: p ?q !r > s", "net", "", "p=1 q r s; t1: -p +s ?q !r"},
		{"t1: ~p", "net", "reset-arc dropped [p t1]", "p; t1:"},
		{"t1: !p", "pnml", "inhibitor-arc tool-data-only [p t1]", "p; t1: !p"},
		{"t1: 2*p ?3*p", "apt", "read-arc rewritten [p t1]", "p; t1: -p*3 +p"},
		{"a: ?p; a: ?p", "apt", "read-arc dropped [p t1 t2]", "p; t1@a:; t2@a:"},
		{"a: ?p; a: ?p", "lola", "read-arc rewritten [p t1 t2]; event dropped [t1 t2]", "p; t1: -p +p; t2: -p +p"},
		{"p=1/3; t1: > 2*p; t2: p >", "net", "capacity rewritten [p]", "p=1 p_free=2; t1: -p_free*2 +p*2; t2: -p +p_free"},
		{"p=1/3; a: > p; a: > p", "net", "capacity dropped [p]", "p=1; t1@a: +p; t2@a: +p"},
		{"t1: t1 >", "ndr", "name changed [t1] as [t1_2]", "t1; t1_2@t1: -t1"},
		{"t1: PLACE a(b a_b >", "lola", "name changed [PLACE a(b] as [_PLACE a_b_2]", "_PLACE a_b_2 a_b; t1: -_PLACE -a_b_2 -a_b"},
		{"p", "lola", "empty-net rewritten []", "p unused; never: -unused"},
		{"0 1=1; 0: 0 > 1", "table", "name changed [0 1] as [1 0]; unspecified-input rewritten [1]", "0=1 1; t0@0: -0 +0; t1@0: -1 +0"},
	} {
		text, losses := write(t, nettest.Build(t, c.net), c.format)
		if got, back := dumpLosses(losses), dump(read(t, text)); got != c.losses || back != c.back {
			t.Errorf("%s as %s\ngot  %s, and %s\nwant %s, and %s", c.net, c.format, got, back, c.losses, c.back)
		}
	}
}

func TestUnreadContentIsALoss(t *testing.T) {
	net := read(t, `<pnml><net id="n"><place id="p"><smell>roses</smell></place></net></pnml>`)
	if _, losses := write(t, net, "json"); dumpLosses(losses) != "unread dropped []" {
		t.Errorf("got %v", losses)
	}
}

func TestNetsThatAFormatCannotTake(t *testing.T) {
	far := nettest.Build(t, "p")
	far.Places[0].Position = &petri.Point{X: 1e300}
	for _, c := range []struct {
		net    *petri.Net
		format string
	}{
		{nettest.Build(t, "a: p q > r"), "table"},
		{nettest.Build(t, "a: p > q; a: p > r"), "table"},
		{nettest.Build(t, "p=3000000000; a: p >"), "lola"},
		{nettest.Build(t, "a: 3000000000*p >"), "apt"},
		{far, "ndr"},
	} {
		if text, _, err := tryWrite(t, c.net, c.format); codeOf(err) != petri.CodeUnsupported || text != "" {
			t.Errorf("%s as %s: got %v and %q", dump(c.net), c.format, err, text)
		}
	}
}

func TestWritingReportsFailures(t *testing.T) {
	net := nettest.Build(t, "p=1; a: p > p")
	reader, closed := io.Pipe()
	_ = reader.Close()
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, format := range append([]string{"csv"}, rereadable...) {
		if _, err := convert.Write(t.Context(), closed, net, format); codeOf(err) != petri.CodeIO {
			t.Errorf("%s into a closed pipe: got %v", format, err)
		}
		if _, err := convert.Write(cancelled, io.Discard, net, format); !errors.Is(err, context.Canceled) {
			t.Errorf("%s once cancelled: got %v", format, err)
		}
	}
}
