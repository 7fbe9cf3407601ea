package convert_test

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/pnsync/pnsync/internal/nettest"
	"github.com/pnsync/pnsync/pnml/petri"
)

// TestLoLAAgrees has LoLA itself count the markings of what we write for it.
func TestLoLAAgrees(t *testing.T) {
	lola := os.Getenv("PNSYNC_LOLA")
	if lola == "" {
		t.Skip("PNSYNC_LOLA is not set")
	}
	nets := []*petri.Net{nettest.Build(t, ""), nettest.Build(t, "p=2"), nettest.Build(t, "p=1/3 q=1; a: ?q > p; a: ?q 2*p >")}
	for seed := range uint64(60) {
		nets = append(nets, awkwardNet(t, seed))
	}
	compared := 0
	for _, net := range nets {
		text, losses := write(t, net, "lola")
		// LoLA trusts a promised bound, and these are drawn at random.
		if listed := dumpLosses(losses); strings.Contains(listed, "arc dropped") || strings.Contains(listed, "capacity dropped") || strings.Contains(text, "\nSAFE") {
			continue
		}
		space, err := nettest.Explore(net.WithEvents(func(u int) string { return fmt.Sprint(u) }), []petri.Marking{net.Initial()}, 500)
		if space == nil || err != nil {
			continue
		}
		run := exec.CommandContext(t.Context(), lola, "--nolog", "--check=full", "--stubborn=off", "--bucketing=4")
		run.Stdin, run.Dir = strings.NewReader(text), t.TempDir()
		out, err := run.CombinedOutput()
		if want := fmt.Sprintf(" %d markings", len(space.Markings)); err != nil || !strings.Contains(string(out), want) {
			t.Fatalf("want%s, got %v\n%s\n%s", want, err, out, text)
		}
		compared++
	}
	if compared < 15 {
		t.Errorf("only %d nets were compared", compared)
	}
}
