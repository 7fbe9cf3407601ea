//go:build unix

package main

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// interrupt starts pnsync, waits for its first line, and presses Ctrl-C. It
// returns all that was printed.
func interrupt(t *testing.T, folder string, args ...string) string {
	t.Helper()
	command := exec.Command("pnsync", args...)
	var stdout, stderr strings.Builder
	command.Dir, command.Stderr = folder, &stderr
	pipe, err := command.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if _, err := command.StdinPipe(); err != nil {
		t.Fatal(err)
	}
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	for lines := bufio.NewScanner(pipe); lines.Scan(); {
		if stdout.Len() == 0 {
			_ = command.Process.Signal(syscall.SIGINT)
		}
		stdout.WriteString(lines.Text() + "\n")
	}
	_ = command.Wait()
	if status := command.ProcessState.ExitCode(); status != 130 || stderr.Len() > 0 {
		t.Errorf("exit status %d, want 130 and no message: %s", status, stderr.String())
	}
	return stdout.String()
}

func TestInterruptEndsAWaitForInput(t *testing.T) {
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "a.net"), []byte("tr t p -> q\npl p (1)\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	printed := interrupt(t, folder, "convert", "a.net", "-", "--to", "net", "-o", "out", "--json")
	entries, _ := os.ReadDir(filepath.Join(folder, "out"))
	if !strings.Contains(printed, `"output":"out/a.net"`) || len(entries) != 1 {
		t.Errorf("got %d files and %s", len(entries), printed)
	}
}
