package project

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var goBlock = regexp.MustCompile("(?ms)^```go\n(.*?)^```")

func TestTheManualsProgramRunsInAnotherModule(t *testing.T) {
	checkout, err := filepath.Abs(root)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	program := goBlock.FindStringSubmatch(readFile(t, root, "docs", "library.md"))[1]
	if err := os.WriteFile(filepath.Join(dir, "main.go"), []byte(program), 0o600); err != nil {
		t.Fatal(err)
	}
	var output []byte
	for _, arguments := range [][]string{{"mod", "init", "example.com/reset"}, {"work", "init", ".", checkout}, {"run", "."}} {
		command := exec.Command("go", arguments...)
		command.Dir, command.Stdin = dir, strings.NewReader(readFile(t, root, "fixtures", "lift.pnml"))
		// A workspace refuses -mod=mod, which a user's settings may hold.
		command.Env = append(os.Environ(), "GOFLAGS=-mod=readonly")
		if output, err = command.CombinedOutput(); err != nil {
			t.Fatalf("go %v: %v\n%s", arguments, err, output)
		}
	}
	for _, want := range []string{"state machine: true\n", "close down down ends in map[ground:1]\n", "</svg>"} {
		if !strings.Contains(string(output), want) {
			t.Errorf("no %q in:\n%s", want, output)
		}
	}
}
