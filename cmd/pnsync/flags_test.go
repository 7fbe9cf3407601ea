package main

import (
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// TestSharedFlagsReachEveryCommand gives each flag a value that does not fit the
// net, which only a command that heeds the flag can notice.
func TestSharedFlagsReachEveryCommand(t *testing.T) {
	const net = "../../fixtures/lift.pnml"
	out := t.TempDir()
	asking := [][]string{
		{"sync", net},
		{"verify", net, "()"},
		{"draw", net, "--view", "trace", "-o", filepath.Join(out, "a.dot")},
		{"report", net, "-o", out},
	}
	reading := slices.Concat(asking, [][]string{{"analyze", net}, {"convert", net, "-o", filepath.Join(out, "a.net")}})
	for _, test := range []struct {
		commands          [][]string
		flag, value, want string
	}{
		{reading, "--from", "lola", `"code":"syntax"`},
		{reading, "--net", "other", `there is no net \"other\"`},
		{reading, "--events", "label", "no label"},
		{reading, "--events-file", "testdata/stray-events.csv", "match no transition"},
		{reading, "--events-regex", "^(rise)", "finds no event"},
		{reading, "--events-xpath", "nothing", "gives no event"},
		{asking, "--target", "roof", `there is no place \"roof\"`},
		{asking, "--places", "ground,roof", `there is no place \"roof\"`},
		{asking, "--start", "testdata/stray-events.csv", "there is no place"},
		{asking, "--tokens=2", "--target=ground=1", "--tokens is 2"},
	} {
		for _, command := range test.commands {
			args := slices.Concat(command, []string{test.flag, test.value, "--json", "--jobs=1", "--timeout=1m", "--max-markings=1000", "--max-memory=1G"})
			printed, _ := exec.Command("pnsync", args...).Output()
			if line := string(printed); !strings.HasPrefix(line, `{"schema_version":1,"file":"`+net) || !strings.Contains(line, test.want) {
				t.Errorf("pnsync %s: got %s, want %s", strings.Join(args, " "), line, test.want)
			}
		}
	}
}
