package output

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestClaim(t *testing.T) {
	var names Names
	names.Reserve("index")
	for _, c := range []struct{ input, net, want string }{
		{"a.net", "", "a"},
		{"A.pnml.gz", "", "A-pnml-gz"},
		{"a.net", "", "a-net"},
		{"a.net", "", "a-net-2"},
		{"index.pnml", "", "index-pnml"},
		{"v1.2", "", "v1.2"},
		{".net", "", ".net"},
		{"caf\u00e9.net", "", "caf\u00e9"},
		{"cafe\u0301.net", "", "cafe\u0301-net"},
		{"b.xml", `..\../x: y`, "b-x-y"},
		{"b.xml", "x y", "b-x-y-2"},
		{"b.xml", "..", "b-net"},
		{"b.xml", strings.Repeat("日", 100), "b-" + strings.Repeat("日", 21)},
		{strings.Repeat("é", 125) + ".net", "", strings.Repeat("é", 110)},
		{strings.Repeat("é", 124) + ".net", "", strings.Repeat("é", 110) + "-net"},
	} {
		if got := names.Claim(c.input, c.net); got != c.want {
			t.Errorf("Claim(%q, %q) = %q, want %q", c.input, c.net, got, c.want)
		}
	}
}

func TestFailureLeavesTheOldFile(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "out")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	broken := errors.New("broken")
	err := WriteFile(path, func(w io.Writer) error {
		_, err := w.Write(make([]byte, 2*bufferSize))
		return errors.Join(err, broken)
	})
	kept, _ := os.ReadFile(path)
	entries, _ := os.ReadDir(folder)
	if !errors.Is(err, broken) || string(kept) != "old" || len(entries) != 1 {
		t.Errorf("got error %v, %d bytes and %d files", err, len(kept), len(entries))
	}
}
