// Package suggest finds what a mistyped name probably meant.
package suggest

import (
	"fmt"
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// maxLength bounds the quadratic comparison; nobody mistypes longer names by hand.
const maxLength = 200

// Hint returns `; did you mean "x"?` for the nearest of the names, to be
// appended to an error, or "" where none is near.
func Hint(typed string, names iter.Seq[string]) string {
	length := utf8.RuneCountInString(typed)
	if length > maxLength {
		return ""
	}
	typed = strings.ToLower(typed)
	nearest, least := "", max(min(length-1, 2), length/3, 1)+1
	for name := range names {
		if name == "" || len(name) > maxLength*utf8.UTFMax {
			continue
		}
		lower := strings.ToLower(name)
		distance := levenshtein.ComputeDistance(typed, lower)
		if length >= 3 && strings.HasPrefix(lower, typed) {
			distance = min(distance, 2)
		}
		if distance < least {
			nearest, least = name, distance
		}
	}
	if nearest == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", nearest)
}
