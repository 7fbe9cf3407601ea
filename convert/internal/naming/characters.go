package naming

import (
	"strings"
	"unicode"
)

// OneLine replaces line breaks and other control characters with spaces.
func OneLine(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, name)
}

// Underscored replaces each character that a format does not allow with _.
func Underscored(name string, allowed func(rune) bool) string {
	return strings.Map(func(r rune) rune {
		if allowed(r) {
			return r
		}
		return '_'
	}, name)
}
