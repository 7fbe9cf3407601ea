// Package apt reads and writes the labelled Petri nets of the APT tool.
package apt

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pnsync/pnsync/convert/internal/draft"
)

// The options that mean more than a property.
const (
	optionLabel = "label"
	// optionName keeps a name that is no identifier. APT carries it along.
	optionName = "name"
	// propertyDescription is the net's .description.
	propertyDescription = "description"
)

var lexis = draft.Lexis{Comment: draft.SlashComment, Word: wordLength}

func isIDRune(r rune) bool {
	return r < utf8.RuneSelf && (r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r))
}

func idLength(text string) int {
	return len(text) - len(strings.TrimLeftFunc(text, isIDRune))
}

func wordLength(rest string) int {
	switch {
	case rest[0] == '"':
		return strings.IndexByte(rest[1:], '"') + 2 // a lone quote if there is no second
	case strings.HasPrefix(rest, "->"):
		return 2
	case rest[0] != '.' && rest[0] != '-' && idLength(rest) == 0:
		_, size := utf8.DecodeRuneInString(rest)
		return size
	}
	size := 1 + idLength(rest[1:])
	if fraction, found := strings.CutPrefix(rest[size:], "."); found && isNumber(rest[:size]) && draft.IsDigits(fraction[:idLength(fraction)]) {
		size += 1 + idLength(fraction)
	}
	return size
}

func isNumber(word string) bool { return draft.IsDecimal(strings.TrimPrefix(word, "-")) }

// isID reports whether word is one of APT's identifiers, which start with no digit.
func isID(word string) bool {
	return word != "" && idLength(word) == len(word) && !draft.IsDigits(word[:1])
}

// isNode reports whether word can name a node.
func isNode(word string) bool { return isID(word) || draft.IsDigits(word) }

func isSection(word string) bool {
	switch word {
	case ".name", ".type", ".description", ".options", ".places", ".transitions", ".flows", ".initial_marking", ".final_markings":
		return true
	}
	return isSystemSection(word)
}

// isSystemSection knows the sections of a labelled transition system.
func isSystemSection(word string) bool {
	return word == ".states" || word == ".labels" || word == ".arcs"
}
