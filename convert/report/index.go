package report

import (
	"encoding/csv"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pnsync/pnsync/analysis"
	"github.com/pnsync/pnsync/internal/phrase"
)

const (
	// statusFailed is the status, in an index, of a file or net that has no page.
	statusFailed analysis.Status = "error"
	// indexMaxDetail keeps a row to a few lines, in bytes; csvMaxCell is below
	// what a spreadsheet's cell holds.
	indexMaxDetail, csvMaxCell = 160, 30_000
)

// Entry is one row of a batch's index. It keeps little of its net, so a batch of any
// size can hold them all.
type Entry struct {
	file, net, name, page string
	status                analysis.Status
	sequence, reason      string
	// The numbers are -1 where they are not known.
	length, places, transitions, arcs, events, markings int64
	deterministic                                       bool
	classes                                             []string
	warnings                                            int
}

// NewEntry sums a page up. path leads to it from the index's folder, with slashes.
func NewEntry(page *Page, path string) Entry {
	a, s := page.Analysis, page.Sync
	e := Entry{
		file: page.Header.File, net: page.Header.Net, name: page.Net.Name, page: path, status: s.Status, length: -1, markings: -1,
		places: int64(a.Places), transitions: int64(a.Transitions), arcs: int64(a.Arcs), events: int64(a.Events),
		deterministic: a.Deterministic, warnings: len(page.Header.Warnings),
	}
	switch {
	case s.Solution != nil:
		// Half a sequence would pass for a whole one.
		if e.length, e.sequence = s.Length, s.Blocks.String(); len(e.sequence) > csvMaxCell {
			e.sequence, e.reason = "", "the sequence is too long for this table; see the JSON"
		}
	case s.Evidence != nil:
		e.reason = s.Evidence.Message
	default:
		e.reason = s.Message
	}
	if a.StateSpace != nil && a.StateSpace.Status == analysis.SpaceComplete {
		e.markings = a.StateSpace.Markings
	}
	e.classes = slices.DeleteFunc(slices.Sorted(maps.Keys(a.Classes)), func(class string) bool { return !a.Classes[class] })
	return e
}

// FailedEntry is the row of a file, or one net of it, that has no page.
func FailedEntry(file, net string, failure error) Entry {
	return Entry{file: file, net: net, status: statusFailed, reason: failure.Error(), length: -1, places: -1, transitions: -1, arcs: -1, events: -1, markings: -1}
}

// WriteIndexCSV writes a header and a row for each entry. A cell that a
// spreadsheet would take for a formula starts with an apostrophe.
func WriteIndexCSV(w io.Writer, entries []Entry) error {
	rows := [][]string{{"file", "net", "name", "status", "length", "sequence", "reason", "places", "transitions", "arcs", "events",
		"deterministic", "markings", "classes", "warnings", "page"}}
	for _, e := range entries {
		deterministic, warnings := "", ""
		if e.status != statusFailed {
			deterministic, warnings = strconv.FormatBool(e.deterministic), strconv.Itoa(e.warnings)
		}
		rows = append(rows, []string{csvText(e.file), csvText(e.net), csvText(e.name), string(e.status), csvNumber(e.length),
			csvText(e.sequence), csvText(e.reason), csvNumber(e.places), csvNumber(e.transitions), csvNumber(e.arcs), csvNumber(e.events),
			deterministic, csvNumber(e.markings), strings.Join(e.classes, " "), warnings, csvText(e.page)})
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func csvNumber(n int64) string {
	if n < 0 {
		return ""
	}
	return strconv.FormatInt(n, 10)
}

func csvText(text string) string {
	text = phrase.Printable(text)
	// A sign alone, such as the name of standard input, is no formula.
	if len(text) > 1 && phrase.IsFormula(text) {
		return "'" + text
	}
	return text
}

// indexRow is an Entry as the HTML table shows it.
type indexRow struct {
	File, Net, URL   string
	Status           analysis.Status
	Sequence, Reason string
	// Classes are there for the filter to find.
	Classes string
	Numbers []indexNumber
}

type indexNumber struct{ Value, Text string }

type indexTally struct {
	Status analysis.Status
	Count  int
}

// Text is the count in words.
func (t indexTally) Text() string {
	if t.Status == statusFailed {
		return phrase.Count(t.Count, string(t.Status))
	}
	return phrase.Number(t.Count) + " " + string(t.Status)
}

// commonFolder is where all the files lie, with its separator; it may be empty.
func commonFolder(entries []Entry) (folder string) {
	for i, e := range entries {
		if i == 0 {
			folder = e.file
		}
		for folder = folderOf(folder); !strings.HasPrefix(e.file, folder); {
			folder = folderOf(folder[:len(folder)-1])
		}
	}
	return folder
}

// WriteIndexHTML writes the entries as a page that needs no other file, with a
// table to sort and filter.
func WriteIndexHTML(w io.Writer, entries []Entry) error {
	tallies := []indexTally{{Status: analysis.Found}, {Status: analysis.Impossible}, {Status: analysis.Unknown}, {Status: statusFailed}}
	rows := make([]indexRow, len(entries))
	folder := commonFolder(entries)
	for i, e := range entries {
		rows[i] = e.row(folder)
		if at := slices.IndexFunc(tallies, func(t indexTally) bool { return t.Status == e.status }); at >= 0 {
			tallies[at].Count++
		}
	}
	return templates().ExecuteTemplate(w, "index", struct {
		Frame   frame
		Folder  string
		Rows    []indexRow
		Tallies []indexTally
	}{newFrame("Synchronizing sequences", "index.js"), folder, rows, slices.DeleteFunc(tallies, func(t indexTally) bool { return t.Count == 0 })})
}

func (e Entry) row(folder string) indexRow {
	row := indexRow{File: e.file[len(folder):], Net: e.net, URL: pathURL(e.page), Status: e.status, Reason: e.reason, Sequence: shortened(e.sequence, indexMaxDetail, " …")}
	if e.name != "" {
		row.Net = e.name
	}
	for _, class := range e.classes {
		row.Classes += className(class) + ", "
	}
	warnings := int64(e.warnings)
	if e.status == statusFailed {
		warnings = -1
	}
	for _, n := range []int64{e.length, e.places, e.transitions, e.markings, warnings} {
		number := indexNumber{Value: csvNumber(n)}
		if n >= 0 {
			number.Text = phrase.Number(n)
		}
		row.Numbers = append(row.Numbers, number)
	}
	return row
}
