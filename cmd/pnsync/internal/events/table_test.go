package events

import (
	"slices"
	"strings"
	"testing"
)

func TestParseTable(t *testing.T) {
	want := []Row{{"t1", "go on"}, {"t2", "stop"}}
	for name, text := range map[string]string{
		"plain":         "t1,go on\nt2,stop\n",
		"header":        "Transition,Event\nt1,go on\nt2,stop",
		"semicolons":    "t1;go on\nt2;stop\n",
		"tabs":          "t1\tgo on\nt2\tstop\n",
		"excel":         "sep=;\nt1;go on\nt2;stop\n",
		"quoted":        "\"t1\";\"go on\"\n\"t2\";\"stop\"\n",
		"padded":        " t1 , \"go on\"\nt2,stop\u00a0\n",
		"empty rows":    "\n,\nt1,go on\n,,\nt2,stop,\n\n",
		"title":         "Events of the lift,\n\ntransition,event\nt1,go on\nt2,stop\n",
		"other order":   "event,note,transition id\ngo on,x,t1\nstop,,t2\n",
		"first column":  ",t1,go on\n,t2,stop\n",
		"comment":       "# ours\nt1,go on\nt2,stop\n",
		"event not set": "t1,go on\nt2,stop\nt3,\n",
		"comma in note": "t1;go on;a, b\nt2;stop;c\n",
	} {
		table, err := ParseTable("e.csv", []byte(text))
		if err != nil || !slices.Equal(table.Rows, want) {
			t.Errorf("%s: got %v, %v", name, table, err)
		}
	}
}

func TestParseTableRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"":                   "no row",
		"transition,event\n": "no row",
		"t1 go\n":            "no row",
		"t1,go\nt2\n":        "line 2: a row needs",
		"t1,go\n,stop\n":     `line 2: the event "stop" has no transition`,
		"t1,go\nt2,\"stop\n": "line 2: ",
	} {
		if _, err := ParseTable("e.csv", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzParseTable(f *testing.F) {
	f.Add([]byte("sep=;\ntransition;event\n\"t1\";go\n"))
	f.Fuzz(func(t *testing.T, text []byte) {
		table, err := ParseTable("e.csv", text)
		if err == nil && slices.ContainsFunc(table.Rows, func(r Row) bool { return r.Transition == "" || r.Event == "" }) {
			t.Errorf("a row has an empty cell: %v", table.Rows)
		}
	})
}
