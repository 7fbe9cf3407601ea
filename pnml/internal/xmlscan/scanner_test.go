package xmlscan

import (
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/antchfx/xmlquery"
)

// Both lexers' tokens are listed with white space removed, since encoding/xml
// does not normalize it in attributes.
func squeeze(tokens []string) string {
	return strings.Join(strings.Fields(strings.Join(tokens, "")), "")
}

func ourTokens(t *testing.T, document string) (string, error) {
	var tokens []string
	for s := New(t.Context(), document); ; {
		switch s.next() {
		case stop:
			return squeeze(tokens), s.Err()
		case startTag:
			e := s.element()
			tokens = append(tokens, "<", e.Data)
			for _, a := range e.Attr {
				tokens = append(tokens, "@", a.Name.Local, "=", a.Value)
			}
			tokens = append(tokens, ">")
		case endTag:
			tokens = append(tokens, "</>")
		case characters:
			tokens = append(tokens, s.chars)
		}
	}
}

func standardTokens(document string) (string, error) {
	var tokens []string
	for decoder := xml.NewDecoder(strings.NewReader(document)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return squeeze(tokens), nil
		} else if err != nil {
			return "", err
		}
		switch token := token.(type) {
		case xml.StartElement:
			tokens = append(tokens, "<", token.Name.Local)
			for _, a := range token.Attr {
				tokens = append(tokens, "@", a.Name.Local, "=", a.Value)
			}
			tokens = append(tokens, ">")
		case xml.EndElement:
			tokens = append(tokens, "</>")
		case xml.CharData:
			tokens = append(tokens, string(token))
		}
	}
}

var wellFormed = []string{
	`<a/>`,
	`<?xml version="1.0"?><!DOCTYPE a [<!-- > --><!ELEMENT a ANY>]><a b = 'x"&lt;' c="'>"></a ><!-- end -->`,
	"<a>x &amp; &#x3b1;&#946; <![CDATA[<&]]>\n<b-1.c/><?pi <?></a>",
	`<p:a xmlns:p="urn:p" p:b="1" b="2"><é>場</é></p:a>`,
}

func TestAgreesWithEncodingXML(t *testing.T) {
	for _, document := range wellFormed {
		want, _ := standardTokens(document)
		if got, err := ourTokens(t, document); err != nil || got != want {
			t.Errorf("%s: got %s and %v, want %s", document, got, err, want)
		}
	}
	for _, document := range []string{`<a>`, `<a></b>`, `</a>`, `<a b/>`, `<a b="<"/>`, `<a>&#0;</a>`, `<a>&b;</a>`, `< a/>`, `<a><!-- </a>`, "<a>\x01</a>"} {
		if _, err := ourTokens(t, document); err == nil {
			t.Errorf("%s was accepted", document)
		}
	}
}

func TestLinesAndSkipping(t *testing.T) {
	s := New(t.Context(), "<a>\n<!--\n--><b x='\n'><skipped>\n</skipped></b>text\n<c/></a>")
	var lines []int
	for root := range s.Children(nil) {
		for e := range s.Children(root) {
			s.Preview(e, func() { lines = append(lines, -len(xmlquery.Find(e, "*"))) })
			lines = append(lines, e.LineNumber)
		}
	}
	if want := []int{-1, 3, 0, 6}; s.Err() != nil || !slices.Equal(lines, want) || s.StrayLine != 5 {
		t.Errorf("got %v, stray text on line %d and %v, want %v", lines, s.StrayLine, s.Err(), want)
	}
}

func markupOf(t *testing.T, document string) (markup string, err error) {
	s := New(t.Context(), document)
	for range s.Children(nil) {
		markup, _ = s.Markup()
	}
	return markup, s.Err()
}

// FuzzScanner holds that what both lexers accept means the same to both, and
// that Markup gives XML which it would not change again.
func FuzzScanner(f *testing.F) {
	for _, document := range wellFormed {
		f.Add(document)
	}
	f.Fuzz(func(t *testing.T, document string) {
		got, err := ourTokens(t, document)
		if err != nil || !utf8.ValidString(document) {
			return
		}
		want, err := standardTokens(document)
		if err != nil || strings.Contains(document, "<!DOCTYPE") && document != wellFormed[1] {
			return
		}
		if got != want {
			t.Fatalf("got %q, want %q", got, want)
		}
		markup, _ := markupOf(t, document)
		if _, err := standardTokens(markup); err != nil {
			t.Fatalf("%q: %v", markup, err)
		}
		if again, err := markupOf(t, markup); err != nil || again != markup {
			t.Fatalf("%q became %q: %v", markup, again, err)
		}
	})
}
