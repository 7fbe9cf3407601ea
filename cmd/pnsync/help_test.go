package main

import (
	"os"
	"strings"
	"testing"
)

func TestCommandsAreDocumented(t *testing.T) {
	manual, err := os.ReadFile("../../docs/commands.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, command := range new(session).commands() {
		if _, examples, _ := strings.Cut(command.Description, "Examples:"); !strings.Contains(examples, "pnsync "+command.Name) {
			t.Errorf("the help of %s has no example", command.Name)
		}
		for _, name := range append(flagNames(command), "pnsync "+command.Name) {
			if !strings.Contains(string(manual), name) {
				t.Errorf("docs/commands.md does not mention %s of %s", name, command.Name)
			}
		}
	}
}
