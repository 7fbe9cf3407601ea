// Package distinct makes names allowed and different, for formats that tell things apart by name.
package distinct

import (
	"strconv"
	"strings"
)

// Names changes as few names as it can, in place, so that all are allowed and
// differ. The function allow returns a name that is allowed as it is, and else a
// like one that is. Of equal names the first stays, and the others get _2, _3 and so on.
func Names(names []string, allow func(string) string) {
	taken := make(map[string]struct{}, len(names))
	claim := func(name string) bool {
		before := len(taken)
		taken[name] = struct{}{}
		return len(taken) > before
	}
	var unfit []int
	for i, name := range names {
		if allow(name) != name || !claim(name) {
			unfit = append(unfit, i)
		}
	}
	repeats := make(map[string]int)
	for _, i := range unfit {
		base := allow(names[i])
		for names[i] = base; !claim(names[i]); {
			repeats[base]++
			names[i] = allow(base + "_" + strconv.Itoa(repeats[base]+1))
		}
	}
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
