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
