package draft

import (
	"context"
	"iter"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pnsync/pnsync/pnml/petri"
)

const (
	// maxQuoted keeps an error about a runaway word to one line.
	maxQuoted = 60
	// headLines is how many lines vote on a format: enough to outvote damaged ones.
	headLines = 20
	// pollEvery spaces the looks at a context, which cost more than a token does.
	pollEvery = 1 << 12
)

// Quote shows a word of the input in a message.
func Quote(word string) string {
	if len(word) > maxQuoted {
		word = strings.ToValidUTF8(word[:maxQuoted], "") + "..."
	}
	return strconv.Quote(word)
}

// Unexpected is the error for a word that the grammar does not allow. An empty
// word is the end of the file.
func Unexpected(line int, wanted, word string) error {
	if word == "" {
		return petri.Errorf(petri.CodeSyntax, line, "expected %s, but the file ends", wanted)
	}
	return petri.Errorf(petri.CodeSyntax, line, "expected %s, found %s", wanted, Quote(word))
}

// IsDigits reports whether word is one or more decimal digits.
func IsDigits(word string) bool {
	for i := range len(word) {
		if word[i] < '0' || word[i] > '9' {
			return false
		}
	}
	return word != ""
}

// IsDecimal reports whether word is digits, with or without a fraction.
func IsDecimal(word string) bool {
	whole, fraction, found := strings.Cut(word, ".")
	return IsDigits(whole) && (!found || IsDigits(fraction))
}

// Lines yields the number and trimmed text of each line that is neither empty
// nor a # comment.
func Lines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.Lines(text) {
			number++
			if line = strings.TrimSpace(line); line != "" && line[0] != '#' && !yield(number, line) {
				return
			}
		}
	}
}

// SkipBlank passes white space and # comments, and counts the line breaks in them.
func SkipBlank(text string) (rest string, breaks int) {
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case r == '\n':
			breaks++
		case r == '#':
			size = len(FirstLine(text))
		case !unicode.IsSpace(r):
			return text, breaks
		}
		text = text[size:]
	}
	return "", breaks
}

// Words returns the first words of a line, padded with empty ones.
func Words(line string) (words [4]string) {
	i := 0
	for word := range strings.FieldsSeq(line) {
		words[i] = word
		if i++; i == len(words) {
			break
		}
	}
	return words
}

// MostLines reports whether at least half of the first lines pass a test of
// their first words. That tells a damaged file from one of another kind.
func MostLines(text string, pass func(words [4]string) bool) bool {
	seen, passed := 0, 0
	for _, line := range Lines(text) {
		if pass(Words(line)) {
			passed++
		}
		if seen++; seen == headLines {
			break
		}
	}
	return passed > 0 && 2*passed >= seen
}

// Poll looks at a context once in a while.
type Poll struct{ calls int }

// Err returns the context's error at the first call, and now and then after it.
func (p *Poll) Err(ctx context.Context) error {
	if p.calls++; p.calls%pollEvery != 1 {
		return nil
	}
	return ctx.Err()
}
