package xmlout

import (
	"strconv"
	"strings"
	"unicode/utf8"
)

// IsChar reports whether XML 1.0 can hold r.
func IsChar(r rune) bool {
	return r >= ' ' && utf8.ValidRune(r) && r != 0xfffe && r != 0xffff || r == '\t' || r == '\n' || r == '\r'
}

// Fit returns text as a reader will get it back: trimmed, and with U+FFFD for
// what XML cannot hold.
func Fit(text string) string {
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if IsChar(r) {
			return r
		}
		return utf8.RuneError
	}, text))
}

// AppendText appends text as the content of an element.
func AppendText(out []byte, text string) []byte { return appendEscaped(out, text, false) }

// AppendValue appends an equals sign and an attribute's quoted value.
func AppendValue(out []byte, value string) []byte {
	return append(appendEscaped(append(out, '=', '"'), value, true), '"')
}

func appendEscaped(out []byte, text string, quoted bool) []byte {
	for _, r := range text {
		switch {
		case r > '>' && r < utf8.RuneSelf:
			out = append(out, byte(r))
		case r == '<':
			out = append(out, "&lt;"...)
		case r == '>':
			out = append(out, "&gt;"...)
		case r == '&':
			out = append(out, "&amp;"...)
		case r == '"' && quoted:
			out = append(out, "&quot;"...)
		case r == '\r' || quoted && (r == '\n' || r == '\t'):
			out = appendReference(out, r)
		case IsChar(r):
			out = utf8.AppendRune(out, r)
		default:
			out = utf8.AppendRune(out, utf8.RuneError)
		}
	}
	return out
}

func appendReference(out []byte, r rune) []byte {
	return append(strconv.AppendInt(append(out, "&#"...), int64(r), 10), ';')
}

// toASCII rewrites whole tags and texts with numeric references, which cannot
// stand in names. It relies on this package's way of quoting.
func toASCII(markup []byte) []byte {
	out := make([]byte, 0, len(markup))
	var inTag, inValue bool
	for _, r := range string(markup) {
		switch {
		case r == '<' || r == '>':
			inTag = r == '<'
		case r == '"' && inTag:
			inValue = !inValue
		case r >= utf8.RuneSelf && (inValue || !inTag):
			out = appendReference(out, r)
			continue
		}
		out = utf8.AppendRune(out, r)
	}
	return out
}
