package phrase

import (
	"strings"
	"testing"
)

func TestPhrases(t *testing.T) {
	for got, want := range map[string]string{
		Count(1, "event"):                       "1 event",
		Count(int64(2000), "event"):             "2,000 events",
		List([]string{"a", "b"}):                "a, b",
		List(strings.Split("abcdefghijkl", "")): "a, b, c, d, e, f, g, h, i, j and 2 more",
		Printable(`Tür "日本" \`):                 `Tür "日本" \`,
		Printable("a\x1b[2J\n\u009b\u202e\xff"): `a\x1b[2J\n\u009b\u202e\xff`,
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
