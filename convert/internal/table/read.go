// Package table reads and writes complete automata as numbers: K letters, N
// states, and then each state's K successors.
package table

import (
	"context"
	"strings"
	"unicode"

	"github.com/pnsync/pnsync/convert/internal/draft"
	"github.com/pnsync/pnsync/pnml/petri"
)

// maxEdges bounds states times letters, in all tables of a file. An edge takes
// two bytes of text but over 200 in a net, so this is 3.5 GB already.
const maxEdges = 1 << 24

// Detect reports whether text looks like a table.
func Detect(text string) bool {
	s := scanner{rest: text, line: 1}
	letters := s.word()
	lettersLine := s.line
	states := s.word()
	statesLine := s.line
	if !draft.IsDigits(letters) || !draft.IsDigits(states) || s.word() == "" {
		return false
	}
	if lettersLine == statesLine && s.line > statesLine {
		return draft.MostLines(text, func(words [4]string) bool { return draft.IsDigits(words[0]) })
	}
	// Any list of numbers starts like this, so it must be a table to its end.
	s = scanner{rest: text, line: 1}
	_, _, err := s.table(context.Background(), maxEdges)
	return err == nil && s.word() == ""
}

// Read parses one table, or several in a row.
func Read(ctx context.Context, text string) ([]petri.Definition, error) {
	s := scanner{rest: text, line: 1}
	var all []petri.Definition
	for room := maxEdges; len(all) == 0 || s.more(); {
		letters, next, err := s.table(ctx, room)
		if err != nil {
			return nil, err
		}
		d, err := machine(letters, next)
		if err != nil {
			return nil, err
		}
		all = append(all, d)
		room -= max(len(next), minCharge)
	}
	return all, nil
}

// minCharge is what a table counts for at least, since each net has a fixed cost.
const minCharge = 64

func machine(letters int, next []int32) (d petri.Definition, err error) {
	if err := draft.ReserveEdges(&d, len(next)); err != nil {
		return d, err
	}
	d.Places = make([]petri.Place, len(next)/letters)
	draft.Numbered("", len(d.Places), func(p int, id string) { d.Places[p].ID = id })
	d.Places[0].Tokens = 1
	events := make([]string, letters)
	draft.Numbered("", letters, func(e int, name string) { events[e] = name })
	for i, to := range next {
		draft.AddEdge(&d, i/letters, int(to), petri.Transition{Event: events[i%letters]})
	}
	draft.NameEdges(&d)
	return d, nil
}

type scanner struct {
	rest   string
	line   int
	tables int
}

// more skips white space and # comments, and reports whether a word follows.
func (s *scanner) more() bool {
	var breaks int
	if s.rest, breaks = draft.SkipBlank(s.rest); s.rest != "" {
		s.line += breaks
	}
	return s.rest != ""
}

func (s *scanner) word() string {
	s.more()
	size := strings.IndexFunc(s.rest, unicode.IsSpace)
	if size < 0 {
		size = len(s.rest)
	}
	word := s.rest[:size]
	s.rest = s.rest[size:]
	return word
}

func (s *scanner) number(what string) (int64, error) {
	word := s.word()
	if word == "" {
		return 0, draft.Unexpected(s.line, "the "+what, "")
	}
	return draft.Count(word, what, s.line)
}

// size reads K and N.
func (s *scanner) size(room int) (letters, states int, err error) {
	k, err := s.number("number of letters")
	if err != nil {
		return 0, 0, err
	}
	if s.tables > 0 && (k == 0 || !s.more()) {
		return 0, 0, petri.Errorf(petri.CodeSyntax, s.line, "there are more successors than the table's first line declares")
	}
	n, err := s.number("number of states")
	switch {
	case err != nil:
		return 0, 0, err
	case k == 0 || n == 0:
		return 0, 0, petri.Errorf(petri.CodeInvalid, s.line, "a table needs a letter and a state, but declares %d letters and %d states", k, n)
	case k > int64(room)/n:
		return 0, 0, petri.Errorf(petri.CodeLimit, s.line, "%d letters and %d states take the file beyond %d edges", k, n, maxEdges)
	}
	return int(k), int(n), nil
}

// table reads one table of at most room edges.
func (s *scanner) table(ctx context.Context, room int) (letters int, next []int32, err error) {
	letters, states, err := s.size(room)
	if err != nil {
		return 0, nil, err
	}
	s.tables++
	next = make([]int32, 0, min(letters*states, len(s.rest)/2))
	var poll draft.Poll
	for len(next) < letters*states {
		if !s.more() {
			return 0, nil, petri.Errorf(petri.CodeSyntax, s.line, "the file ends after %d of the %d successors of table %d (%d letters, %d states)",
				len(next), letters*states, s.tables, letters, states)
		}
		to, err := s.number("successor")
		if err != nil {
			return 0, nil, err
		}
		if to >= int64(states) {
			return 0, nil, petri.Errorf(petri.CodeInvalid, s.line, "state %d has the successor %d, but the states are 0 to %d", len(next)/letters, to, states-1)
		}
		if err := poll.Err(ctx); err != nil {
			return 0, nil, err
		}
		next = append(next, int32(to))
	}
	return letters, next, nil
}
