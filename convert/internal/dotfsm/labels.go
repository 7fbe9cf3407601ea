package dotfsm

import (
	"html"
	"regexp"
	"strings"
	"sync"

	"github.com/pnsync/pnsync/convert/internal/draft"
)

var unescaper = strings.NewReplacer(`\"`, `"`, `\\`, `\`, "\\\n", "")

// unquote returns the text of an id.
func unquote(id string) string {
	if len(id) < 2 || id[0] != '"' {
		return id
	}
	return strings.TrimPrefix(unescaper.Replace(id[1:len(id)-1]), htmlMark)
}

// A step is an input with the machine's answer.
type step struct{ input, output string }

// isList reports whether the label looks like "a, b" or "a/x, b/y". Commas between brackets part arguments.
func (s step) isList() bool {
	parts := func(text string) bool {
		text = arguments().ReplaceAllString(text, "")
		return strings.ContainsAny(strings.Trim(text, ", "), ",\n") || strings.Contains(strings.TrimSuffix(text, `\n`), `\n`)
	}
	before, _, again := strings.Cut(s.output, "/")
	return parts(s.input) || again && parts(before)
}

// hasProbability reports whether the input looks like "send:0.25".
func (s step) hasProbability() bool {
	number := s.input[strings.LastIndexByte(s.input, ':')+1:]
	return number != s.input && draft.IsDecimal(number) && (strings.HasPrefix(number, "0.") || number == "1.0")
}

var (
	arguments = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?s)[(\[{].*[)\]}]`) })
	lineBreak = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?i)<br\b[^>]*>`) })
	tag       = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`<[^>]*>`) })
)

// steps reads an edge's label: "input / output", or <one | another<br />output>.
func steps(label string) (all []step) {
	add := func(input, output string) {
		if input = strings.TrimSpace(input); input != "" {
			all = append(all, step{input, strings.TrimSpace(output)})
		}
	}
	markup, isHTML := strings.CutPrefix(label, `"`+htmlMark)
	if !isHTML {
		input, output, _ := strings.Cut(unquote(label), "/")
		add(input, output)
		return all
	}
	lines := lineBreak().Split(strings.TrimSuffix(markup, `"`), -1)
	inputs, output := tag().ReplaceAllString(lines[0], ""), tag().ReplaceAllString(strings.Join(lines[1:], " "), "")
	if len(lines) == 1 {
		inputs, output, _ = strings.Cut(inputs, "/")
	}
	output = html.UnescapeString(output)
	for input := range strings.SplitSeq(inputs, "|") {
		add(html.UnescapeString(input), output)
	}
	return all
}
