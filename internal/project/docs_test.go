package project

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"
)

var (
	consoleBlock = regexp.MustCompile("(?ms)^```console\n(.*?)^```")
	// A command goes on over lines that end in a backslash, and over a here-document.
	shellCommand = regexp.MustCompile(`(?m)^\$ ((?:.*\\\n)*(?:.*<<'EOF'.*\n(?s:.*?)^EOF|.*))\n`)
	otherProgram = regexp.MustCompile(`\b(jq|parallel) `)
	code         = regexp.MustCompile("(?s)```.*?```|`.*?`")
	localLink    = regexp.MustCompile(`\]\(([^):#]+)(?:#[^)]*)?\)`)
)

func pages(t *testing.T) map[string]string {
	texts := map[string]string{}
	for _, path := range append(glob(t, root, "docs", "*.md"), glob(t, root, "*.md")...) {
		texts[path] = readFile(t, path)
	}
	return texts
}

// TestDocumentedCommands runs the console blocks of each page in order, in a
// folder with copies of fixtures and docs. A line "..." stands for any lines.
func TestDocumentedCommands(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the docs' commands are for bash")
	}
	buildCommand(t)
	for path, text := range pages(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			dir := t.TempDir()
			for _, folder := range []string{"fixtures", "docs"} {
				if err := os.CopyFS(filepath.Join(dir, folder), os.DirFS(filepath.Join(root, folder))); err != nil {
					t.Fatal(err)
				}
			}
			for _, block := range consoleBlock.FindAllStringSubmatch(text, -1) {
				outputs := shellCommand.Split(block[1], -1)[1:]
				for i, command := range shellCommand.FindAllStringSubmatch(block[1], -1) {
					runDocumented(t, dir, command[1], outputs[i])
				}
			}
		})
	}
}

func runDocumented(t *testing.T, dir, script, want string) {
	for _, program := range otherProgram.FindAllStringSubmatch(script, -1) {
		if _, err := exec.LookPath(program[1]); err != nil {
			t.Skip(err)
		}
	}
	command := exec.Command("bash", "-c", script)
	command.Dir = dir
	// The output tells whether a command did as documented; many show a failure.
	got, _ := command.CombinedOutput()
	pattern := "^"
	for line := range strings.Lines(want) {
		if strings.TrimSpace(line) == "..." {
			pattern += `(?:.*\n)*`
		} else {
			pattern += regexp.QuoteMeta(line)
		}
	}
	if !regexp.MustCompile(pattern + "$").Match(got) {
		t.Errorf("$ %s\nprints:\n%s\nbut the page has:\n%s", script, got, want)
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	for path, text := range pages(t) {
		for _, link := range localLink.FindAllStringSubmatch(code.ReplaceAllString(text, ""), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), link[1])); err != nil {
				t.Errorf("%s: %v", path, err)
			}
		}
	}
}
