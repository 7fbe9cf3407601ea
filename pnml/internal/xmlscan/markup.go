package xmlscan

import (
	"bytes"
	"encoding/xml"
	"slices"
	"strings"
	"unsafe"

	"github.com/pnsync/pnsync/pnml/internal/xmlout"
	"github.com/pnsync/pnsync/pnml/petri"
)

// Markup reads the element just yielded, and returns it as XML that can stand
// in another document: the element's own namespace is left for that document
// to give, and other prefixes are declared. Indentation, comments and the style
// of quoting are dropped, so that saving a file again changes nothing.
// hasText says whether text stands directly in the element.
func (s *Scanner) Markup() (markup string, hasText bool) {
	c := copier{Scanner: s, depth: len(s.open), own: splitName(s.open[len(s.open)-1].name).Space, out: s.markup[:0]}
	c.outer = s.bindings[:len(s.bindings):len(s.bindings)]
	c.startTag()
	rootEnd := len(c.out)
	for attrs := len(s.attrs); len(s.open) >= c.depth && s.err == nil; s.attrs = s.attrs[:attrs] {
		inner := s.open[len(s.open)-1].name
		c.makeRoom()
		switch s.next() {
		case startTag:
			c.endStartTag()
			c.startTag()
		case endTag:
			c.endTag(inner)
		case characters:
			c.characters()
		}
	}
	s.markup = slices.Insert(c.out, rootEnd, c.declarations()...)
	return s.takeMarkup(), c.hasText
}

// takeMarkup gives the buffer itself away if it is large and well filled.
func (s *Scanner) takeMarkup() string {
	buffer := s.markup
	if len(buffer) <= max(largeMarkup, cap(buffer)/2) {
		return string(buffer)
	}
	s.markup, s.roomy = nil, false
	return unsafe.String(unsafe.SliceData(buffer), len(buffer))
}

// largeMarkup is the size from which tool data may be most of the document.
const largeMarkup = 1 << 20

// makeRoom gives large markup room for the rest of the document at once.
// Growing step by step would leave several times as much garbage.
func (c *copier) makeRoom() {
	if room := len(c.out) + len(c.text) - c.pos + largeMarkup; len(c.out) > largeMarkup && !c.roomy {
		c.out, c.roomy = append(make([]byte, 0, room), c.out...), true
	}
}

type copier struct {
	*Scanner
	out     []byte
	depth   int       // of the root
	own     string    // the root's prefix
	outer   []binding // in scope at the root
	unbound []string  // prefixes in use that nothing declares
	inTag   bool      // a start tag lacks its >
	inText  bool
	hasText bool
}

func (c *copier) startTag() {
	t := c.open[len(c.open)-1]
	c.out = append(c.out, '<')
	c.appendName(c.elementName(t.name))
	for _, a := range c.attrs[t.firstAttr:] {
		if len(c.open) == c.depth && a.Name == (xml.Name{Local: "xmlns"}) {
			continue
		}
		c.out = append(c.out, ' ')
		c.appendName(a.Name)
		if c.swell(escapes(a.Value)) {
			c.out = xmlout.AppendValue(c.out, a.Value)
		}
	}
	c.inTag, c.inText = true, false
}

func (c *copier) endStartTag() {
	if c.inTag {
		c.out, c.inTag = append(c.out, '>'), false
	}
}

func (c *copier) endTag(name string) {
	if c.inTag {
		c.out = append(c.out, "/>"...)
	} else {
		c.out = append(c.out, "</"...)
		if split := c.elementName(name); split.Space == "" {
			name = split.Local
		}
		c.out = append(append(c.out, name...), '>')
	}
	c.inTag, c.inText = false, false
}

func (c *copier) characters() {
	if !c.inText && (c.blank || strings.Trim(c.chars, " \t\n\r") == "") {
		return
	}
	c.endStartTag()
	if c.swell(escapes(c.chars)) {
		c.out = xmlout.AppendText(c.out, c.chars)
	}
	c.inText = true
	c.hasText = c.hasText || len(c.open) == c.depth
}

func (c *copier) elementName(name string) xml.Name {
	split := splitName(name)
	if split.Space == c.own {
		split.Space = ""
	}
	return split
}

func (c *copier) appendName(name xml.Name) {
	if prefix := name.Space; prefix != "" {
		c.out = append(append(c.out, prefix...), ':')
		if prefix != "xml" && prefix != "xmlns" && !binds(c.bindings, prefix) && len(c.unbound) < MaxAttributes && !slices.Contains(c.unbound, prefix) {
			c.unbound = append(c.unbound, prefix)
		}
	}
	c.out = append(c.out, name.Local...)
}

func binds(bindings []binding, prefix string) bool {
	return slices.ContainsFunc(bindings, func(b binding) bool { return b.prefix == prefix })
}

// declarations returns the attributes that the root needs for prefixes from
// further out. It searches the text, since values hold prefixes too.
func (c *copier) declarations() []byte {
	var out []byte
	for i, b := range c.outer {
		if b.depth < c.depth && !binds(c.outer[i+1:], b.prefix) && bytes.Contains(c.out, []byte(b.prefix+":")) {
			out = xmlout.AppendValue(append(out, " xmlns:"+b.prefix...), b.uri)
		}
	}
	for _, prefix := range c.unbound {
		out = xmlout.AppendValue(append(out, " xmlns:"+prefix...), "urn:undeclared:"+prefix)
	}
	c.swell(len(out))
	return out
}

// maxSwelling is what escapes and copied declarations may add to the tool data
// of a document. Without it, a long namespace would multiply as an entity does.
const maxSwelling = 64 << 20

// swell reports whether the markup may grow by that many bytes.
func (c *copier) swell(size int) bool {
	if c.swelling += size; c.swelling > maxSwelling {
		c.failAt(c.pos, petri.CodeLimit, "namespaces and escapes swell the tool data by more than the limit of %d MiB", maxSwelling>>20)
	}
	return c.err == nil
}

// escapes returns about how many bytes escaping adds to a text.
func escapes(text string) (size int) {
	for i := range len(text) {
		switch text[i] {
		case '<', '>', '&', '"':
			size += len("&amp")
		}
	}
	return size
}
