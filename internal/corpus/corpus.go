// Package corpus gives tests the real files and known answers under PNSYNC_CORPUS.
package corpus

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Path joins parts to the corpus folder, and skips the test where there is none.
func Path(tb testing.TB, parts ...string) string {
	tb.Helper()
	root := os.Getenv("PNSYNC_CORPUS")
	if root == "" {
		tb.Skip("PNSYNC_CORPUS is not set")
	}
	return filepath.Join(append([]string{root}, parts...)...)
}

// Read returns the bytes of a corpus file.
func Read(tb testing.TB, parts ...string) []byte {
	tb.Helper()
	data, err := os.ReadFile(Path(tb, parts...))
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

// Row maps a table's column names to cells. Cells that are not known are left out.
type Row map[string]string

// Table reads a tab-separated corpus file that has a header and at least one row.
func Table(tb testing.TB, parts ...string) []Row {
	tb.Helper()
	lines := strings.Split(strings.TrimRight(string(Read(tb, parts...)), "\r\n"), "\n")
	if len(lines) < 2 {
		tb.Fatalf("%s has no rows", filepath.Join(parts...))
	}
	header := strings.Split(lines[0], "\t")
	rows := make([]Row, len(lines)-1)
	for i, line := range lines[1:] {
		rows[i] = Row{}
		for column, cell := range strings.Split(line, "\t") {
			if cell != "-" {
				rows[i][header[column]] = cell
			}
		}
	}
	return rows
}

// Thorough reports whether PNSYNC_LONG asks for the cases that take minutes.
func Thorough() bool { return os.Getenv("PNSYNC_LONG") != "" }
