// Package dotfsm reads state machines that are written as Graphviz graphs.
package dotfsm

import (
	"context"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"github.com/pnsync/pnsync/convert/internal/draft"
	"github.com/pnsync/pnsync/pnml/petri"
)

const (
	// maxDepth bounds nested subgraphs, which the parser's checks recurse into.
	maxDepth = 100
	// maxWords bounds the parser's tree, which it builds whole and cannot be
	// stopped in. It allows about half a million edges.
	maxWords = 1 << 22
	// maxChain bounds a -> b -> c and so on, which is a recursion too.
	maxChain = 10_000
	// pictureMark is in the pictures that we draw.
	pictureMark = "Drawn by pnsync"
)

var lexis = draft.Lexis{Word: wordLength, Comment: func(rest string) int {
	if rest[0] == '#' {
		return len(draft.FirstLine(rest))
	}
	return draft.SlashComment(rest)
}}

// wordLength is just exact enough to find braces and arrows outside strings.
func wordLength(rest string) int {
	switch {
	case rest[0] == '"' || rest[0] == '<':
		return stringLength(rest)
	case strings.HasPrefix(rest, "->") || strings.HasPrefix(rest, "--"):
		return 2
	}
	size := len(rest) - len(strings.TrimLeftFunc(rest, func(r rune) bool {
		return r == '_' || r == '.' || r >= utf8.RuneSelf && !unicode.IsSpace(r) || unicode.IsLetter(r) || unicode.IsDigit(r)
	}))
	return max(size, 1)
}

func stringLength(rest string) int {
	html := rest[0] == '<'
	for i, depth := 1, 1; i < len(rest); i++ {
		switch c := rest[i]; {
		case !html && c == '\\':
			i++
		case html && c == '<':
			depth++
		case html && c == '>' || !html && c == '"':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return len(rest)
}

// Detect reports whether text looks like a Graphviz graph.
func Detect(text string) bool {
	t := draft.NewTokens(context.Background(), text, lexis)
	if strings.EqualFold(t.Word, "strict") {
		t.Next()
	}
	keyword, name := strings.ToLower(t.Next()), t.Next()
	return (keyword == "digraph" || keyword == "graph") && (name == "{" || t.Word == "{")
}

func notAMachine(why string) error {
	return petri.Errorf(petri.CodeNotANet, 0, "not a Petri net or state machine: %s", why)
}

// prepare refuses what would exhaust the parser, and puts each string into the
// form that the parser takes, line for line. It takes only the simplest HTML
// strings, and does not join quoted ones with +.
func prepare(ctx context.Context, text string) (string, error) {
	var out strings.Builder
	t := draft.NewTokens(ctx, text, lexis)
	depth, chain, words, line := 0, 0, 0, 1
	inAttributes := false
	for previous := ""; t.Word != ""; words++ {
		out.WriteString(strings.Repeat("\n", max(t.Line-line, 0)))
		line = max(t.Line, line)
		word := t.Next()
		switch word[0] {
		case '{':
			depth++
		case '}':
			depth--
		case '[', ']':
			inAttributes = word == "["
		case '"':
			word = joined(t, word)
		case '<':
			word = htmlAsQuoted(word)
		}
		if !inAttributes && t.Word == "," && isName(word) {
			names := nodeList(t, word)
			if word, words = strings.Join(names, " "), words+len(names); isArrow(previous) || isArrow(t.Word) {
				word = "{" + word + "}"
			}
		}
		if isArrow(word) {
			chain++
		} else if word == ";" || word == "[" || isName(word) && isName(previous) {
			chain = 0
		}
		if depth > maxDepth || chain > maxChain || words > maxWords {
			return "", petri.Errorf(petri.CodeLimit, line, "the graph is beyond the limits of %d nested subgraphs, %d edges in one chain and %d words", maxDepth, maxChain, maxWords)
		}
		if previous != "-" {
			out.WriteByte(' ')
		}
		out.WriteString(word)
		previous, line = word, line+strings.Count(word, "\n")
	}
	return out.String(), t.Err
}

func isArrow(word string) bool { return word == "->" || word == "--" }

func isName(word string) bool {
	return word != "" && !isArrow(word) && !strings.ContainsAny(word[:1], "{}[]:=,;-")
}

// nodeList collects the nodes that commas join, which Graphviz takes though its grammar does not.
func nodeList(t *draft.Tokens, first string) []string {
	names := []string{first}
	for len(names) <= maxWords && t.Accept(",") {
		if !isName(t.Word) {
			t.Unexpected("a node after the comma")
		}
		names = append(names, t.Next())
	}
	return names
}

// joined appends the strings that + ties to a quoted one.
func joined(t *draft.Tokens, first string) string {
	if t.Word != "+" {
		return first
	}
	parts := []string{strings.TrimSuffix(first, `"`)}
	for t.Accept("+") {
		if !strings.HasPrefix(t.Word, `"`) {
			t.Unexpected("a quoted string after +")
		}
		parts = append(parts, strings.TrimSuffix(strings.TrimPrefix(t.Next(), `"`), `"`))
	}
	return strings.Join(parts, "") + `"`
}

// htmlMark starts a quoted string that was an HTML string. It is a private-use character.
const htmlMark = "\ue000"

var htmlEscaper = strings.NewReplacer(`"`, "&quot;", `\`, "&#92;")

func htmlAsQuoted(word string) string {
	inner, closed := strings.CutSuffix(word[1:], ">")
	if !closed {
		return "<"
	}
	return `"` + htmlMark + htmlEscaper.Replace(inner) + `"`
}

var position = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?s)^(\d+):\d+: error: (.*)`) })

func parse(ctx context.Context, text string) (*ast.File, error) {
	if strings.Contains(text, pictureMark) {
		return nil, notAMachine("this is a picture that pnsync drew")
	}
	prepared, err := prepare(ctx, text)
	if err != nil {
		return nil, err
	}
	file, err := dot.ParseString(prepared)
	if err == nil {
		return file, nil
	}
	// The parser's error type is internal, so its line is in the text alone.
	line, message := 0, err.Error()
	if match := position().FindStringSubmatch(message); match != nil {
		line, _ = strconv.Atoi(match[1])
		message = match[2]
	}
	return nil, petri.Errorf(petri.CodeSyntax, line, "bad DOT: %.200s", draft.FirstLine(message))
}
