package analysis

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pnsync/pnsync/pnml/petri"
)

// Block is a run of events, sent Repeat times.
type Block struct {
	Events []string `json:"events"`
	Repeat int64    `json:"repeat"`
}

// Sequence is a sequence of events in compact form.
type Sequence []Block

// String writes the sequence as ParseSequence reads it: a (b c)^2 "d e". The
// empty sequence is ().
func (s Sequence) String() string {
	var parts []string
	for _, block := range s {
		if len(block.Events) == 0 || block.Repeat == 0 {
			continue
		}
		names := make([]string, len(block.Events))
		for i, event := range block.Events {
			names[i] = quoteEvent(event)
		}
		part := strings.Join(names, " ")
		if block.Repeat != 1 {
			part = "(" + part + ")^" + strconv.FormatInt(block.Repeat, 10)
		}
		parts = append(parts, part)
	}
	if len(parts) == 0 {
		return "()"
	}
	return strings.Join(parts, " ")
}

func endsBareEvent(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`()^"`, r) }

func quoteEvent(name string) string {
	odd := func(r rune) bool { return endsBareEvent(r) || !unicode.IsPrint(r) || r == utf8.RuneError }
	// A leading brace or bracket would make the text look like JSON, and # like a comment.
	if name == "" || strings.ContainsFunc(name, odd) || strings.ContainsAny(name[:1], "{[#") {
		return strconv.Quote(name)
	}
	return name
}

// ParseSequence reads event names parted by white space. A name may stand in
// double quotes, with Go's backslash escapes. ^N repeats the name or the
// parenthesized names before it; parentheses do not nest.
func ParseSequence(text string) (Sequence, error) {
	p := sequenceParser{text: text, rest: text}
	sequence := Sequence{}
	for p.skipSpace(); p.rest != ""; p.skipSpace() {
		block, err := p.block()
		if err != nil {
			return nil, err
		}
		last := len(sequence) - 1
		switch {
		case len(block.Events) == 0 || block.Repeat == 0:
		case block.Repeat == 1 && last >= 0 && sequence[last].Repeat == 1:
			sequence[last].Events = append(sequence[last].Events, block.Events...)
		default:
			sequence = append(sequence, block)
		}
	}
	return sequence, nil
}

type sequenceParser struct{ text, rest string }

func (p *sequenceParser) skipSpace() { p.rest = strings.TrimLeftFunc(p.rest, unicode.IsSpace) }

func (p *sequenceParser) accept(token string) (found bool) {
	p.skipSpace()
	p.rest, found = strings.CutPrefix(p.rest, token)
	return found
}

func (p *sequenceParser) fail(expected string) error {
	column := utf8.RuneCountInString(p.text[:len(p.text)-len(p.rest)]) + 1
	return petri.Errorf(petri.CodeSyntax, 0, "the sequence needs %s at character %d", expected, column)
}

func (p *sequenceParser) block() (Block, error) {
	block := Block{Repeat: 1}
	grouped := p.accept("(")
	for !grouped || !p.accept(")") {
		if p.rest == "" {
			return block, p.fail("a closing parenthesis")
		}
		event, err := p.event()
		if err != nil {
			return block, err
		}
		block.Events = append(block.Events, event)
		if !grouped {
			break
		}
	}
	if !p.accept("^") {
		return block, nil
	}
	p.skipSpace()
	digits := p.bareWord()
	repeat, err := strconv.ParseUint(digits, 10, 63)
	if err != nil {
		return block, p.fail("a count from 0 to " + strconv.FormatInt(math.MaxInt64, 10))
	}
	p.rest, block.Repeat = p.rest[len(digits):], int64(repeat)
	return block, nil
}

func (p *sequenceParser) bareWord() string {
	if end := strings.IndexFunc(p.rest, endsBareEvent); end >= 0 {
		return p.rest[:end]
	}
	return p.rest
}

func (p *sequenceParser) event() (string, error) {
	if strings.HasPrefix(p.rest, `"`) {
		quoted, err := strconv.QuotedPrefix(p.rest)
		if err != nil {
			return "", p.fail("a well-formed quoted name")
		}
		p.rest = p.rest[len(quoted):]
		return strconv.Unquote(quoted)
	}
	if strings.HasPrefix(p.rest, "(") {
		return "", p.fail("an event, since parentheses do not nest,")
	}
	name := p.bareWord()
	if name == "" {
		return "", p.fail("an event")
	}
	p.rest = p.rest[len(name):]
	return name, nil
}
