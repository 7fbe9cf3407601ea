package xmlscan

import (
	"encoding/xml"
	"strconv"
	"strings"

	"github.com/antchfx/xmlquery"

	"github.com/pnsync/pnsync/pnml/internal/xmlout"
	"github.com/pnsync/pnsync/pnml/petri"
)

// The classes of a byte.
const (
	space     = 1 << iota
	nameStart // may begin a name
	namePart
	plain // stands for itself in text and in attribute values
)

var classes = func() (classes [256]uint8) {
	for b := range classes {
		switch {
		case b >= 0x80 || b == '_' || 'a' <= b|0x20 && b|0x20 <= 'z':
			classes[b] = nameStart | namePart | plain
		case '0' <= b && b <= '9' || b == '-' || b == '.' || b == ':':
			classes[b] = namePart | plain
		case b == ' ':
			classes[b] = space | plain
		case b == '\t' || b == '\n' || b == '\r':
			classes[b] = space
		case b > ' ' && b != '<' && b != '&' && b != '"' && b != '\'':
			classes[b] = plain
		}
	}
	return classes
}()

// span returns the first offset from at on whose byte is not of the class.
func (s *Scanner) span(at int, class uint8) int {
	text := s.text
	for at < len(text) && classes[text[at]]&class != 0 {
		at++
	}
	return at
}

func (s *Scanner) has(at int, b byte) bool { return at < len(s.text) && s.text[at] == b }

// name returns the name at an offset, or "".
func (s *Scanner) name(at int) string {
	if at >= len(s.text) || classes[s.text[at]]&nameStart == 0 {
		return ""
	}
	return s.text[at:s.span(at, namePart)]
}

func splitName(name string) xml.Name {
	for i := range len(name) - 1 {
		if name[i] == ':' {
			return xml.Name{Space: name[:i], Local: name[i+1:]}
		}
	}
	return xml.Name{Local: name}
}

func (s *Scanner) lexStartTag() token {
	start := s.pos
	name := s.name(start + 1)
	switch {
	case name == "":
		return s.malformed(start+1, "a < begins no tag; in text, write it as &lt;")
	case len(s.open) >= MaxDepth:
		return s.failAt(start, petri.CodeLimit, "<%.80s> is nested deeper than the limit of %d elements", name, MaxDepth)
	case len(s.open) == 0 && s.rooted:
		return s.malformed(start, "<%.80s> follows the end of the document", name)
	}
	s.rooted = true
	s.open = append(s.open, tag{name: name, offset: start, firstAttr: len(s.attrs)})
	for at := start + 1 + len(name); s.err == nil; at = s.lexAttribute(at) {
		switch at = s.span(at, space); {
		case s.has(at, '>'):
			s.pos = at + 1
			return startTag
		case s.has(at, '/') && s.has(at+1, '>'):
			s.pos, s.selfEnds = at+2, true
			return startTag
		}
	}
	return stop
}

// lexAttribute returns the offset after the attribute.
func (s *Scanner) lexAttribute(start int) int {
	owner := &s.open[len(s.open)-1]
	name := s.name(start)
	equals := s.span(start+len(name), space)
	if name == "" || !s.has(equals, '=') {
		s.malformed(equals, "the tag <%.80s> needs an attribute with a value, or a > to end it", owner.name)
		return 0
	}
	quote := s.span(equals+1, space)
	if !s.has(quote, '"') && !s.has(quote, '\'') {
		s.malformed(quote, "the attribute %.80s of <%.80s> needs quotation marks", name, owner.name)
		return 0
	}
	value, end := s.lexValue(quote+1, s.text[quote])
	if !s.has(end, s.text[quote]) {
		s.malformed(end, "the attribute %.80s of <%.80s> holds a < or lacks its closing quotation mark", name, owner.name)
		return 0
	}
	split := splitName(name)
	for i := owner.firstAttr; i < len(s.attrs); i++ {
		if s.attrs[i].Name.Local == split.Local && s.attrs[i].Name.Space == split.Space {
			s.malformed(start, "<%.80s> has the attribute %.80s twice", owner.name, name)
		}
	}
	s.attrs = append(s.attrs, xmlquery.Attr{Name: split, Value: value})
	if split.Space == "xmlns" {
		s.bindings = append(s.bindings, binding{prefix: split.Local, uri: value, depth: len(s.open)})
	}
	if max(len(s.attrs)-owner.firstAttr, len(s.bindings)) > MaxAttributes {
		s.failAt(start, petri.CodeLimit, "<%.80s> is beyond the limit of %d attributes or namespaces", owner.name, MaxAttributes)
	}
	return end + 1
}

func (s *Scanner) lexEndTag() token {
	start := s.pos
	name := s.name(start + 2)
	end := s.span(start+2+len(name), space)
	switch {
	case !s.has(end, '>'):
		return s.malformed(end, "the tag </%.80s> needs a > to end it", name)
	case len(s.open) == 0:
		return s.malformed(start, "</%.80s> closes nothing", name)
	}
	if inner := &s.open[len(s.open)-1]; inner.name != name {
		return s.malformed(start, "<%.80s> of line %d is closed by </%.80s>", inner.name, s.lineAt(inner.offset), name)
	}
	s.pos = end + 1
	return s.pop()
}

func (s *Scanner) lexCharacters() token {
	start := s.pos
	end := s.span(start, space)
	switch s.blank = end == len(s.text) || s.text[end] == '<'; {
	case s.blank:
		s.chars, s.pos = s.text[start:end], end
	case len(s.open) == 0:
		return s.malformed(end, "there is text outside the root element")
	default:
		s.chars, s.pos = s.lexValue(start, '<')
	}
	return characters
}

// lexValue decodes text, or an attribute's value, up to the byte last or a <.
func (s *Scanner) lexValue(start int, last byte) (value string, end int) {
	var decoded []byte
	for end = s.span(start, plain); end < len(s.text) && s.err == nil; end = s.span(end, plain) {
		switch b := s.text[end]; {
		case b == last || b == '<':
			if decoded == nil {
				return s.text[start:end], end
			}
			return string(append(decoded, s.text[start:end]...)), end
		case b == '&':
			r, size := s.lexReference(end)
			decoded = append(append(decoded, s.text[start:end]...), string(r)...)
			end += size
			start = end
		case classes[b]&space != 0 && last != '<':
			decoded = append(append(decoded, s.text[start:end]...), ' ')
			end++
			start = end
		case classes[b]&space == 0 && b < ' ':
			s.malformed(end, "the control character %U is not allowed", b)
		default:
			end++
		}
	}
	return "", end
}

var entities = map[string]rune{"lt": '<', "gt": '>', "amp": '&', "quot": '"', "apos": '\''}

func (s *Scanner) lexReference(start int) (r rune, size int) {
	numeric := s.has(start+1, '#')
	from := start + 1
	if numeric {
		from++
	}
	end := s.span(from, namePart)
	if !s.has(end, ';') {
		s.malformed(end, "an & begins no reference; write it as &amp;")
		return 0, 1
	}
	name := s.text[from:end]
	if numeric {
		base := 10
		if strings.HasPrefix(name, "x") {
			name, base = name[1:], 16
		}
		if code, err := strconv.ParseUint(name, base, 31); err == nil {
			r = rune(code)
		}
	} else {
		r = entities[name]
	}
	if !xmlout.IsChar(r) {
		s.malformed(start, "%.80s is no character or entity of XML", s.text[start:end+1])
	}
	return r, end + 1 - start
}

func (s *Scanner) lexCDATA() token {
	s.chars, s.blank = s.skipBetween("<![CDATA[", "]]>"), false
	return characters
}

// skipBetween moves past a construct, and returns what its delimiters enclose.
func (s *Scanner) skipBetween(opening, closing string) string {
	inside, _, closed := strings.Cut(s.text[s.pos+len(opening):], closing)
	if !closed {
		s.malformed(s.pos, "this %s has no %s; the file may be cut short", opening, closing)
		return ""
	}
	s.pos += len(opening) + len(inside) + len(closing)
	return inside
}

func (s *Scanner) skipDeclaration() {
	switch rest := s.text[s.pos:]; {
	case strings.HasPrefix(rest, "<!--"):
		s.skipBetween("<!--", "-->")
	case strings.HasPrefix(rest, "<?"):
		s.skipBetween("<?", "?>")
	case strings.HasPrefix(rest, "<!DOCTYPE") && !s.rooted:
		s.skipDoctype()
	default:
		s.malformed(s.pos, "a <! begins no comment")
	}
}

// skipDoctype fetches nothing, and refuses entities: they can expand without
// bound or name other files, and no Petri net tool writes them.
func (s *Scanner) skipDoctype() {
	for depth := 0; s.err == nil; {
		switch rest := s.text[s.pos:]; {
		case rest == "":
			s.cutShort()
		case strings.HasPrefix(rest, "<!--"):
			s.skipBetween("<!--", "-->")
		case strings.HasPrefix(rest, "<!ENTITY"):
			name := s.name(s.span(s.pos+len("<!ENTITY"), space))
			s.failAt(s.pos, petri.CodeLimit, "the DOCTYPE declares the entity %.80q; entities are refused, since they can expand without bound or read other files", name)
		case rest[0] == '"' || rest[0] == '\'':
			s.skipBetween(rest[:1], rest[:1])
		case rest[0] == '<':
			depth++
			s.pos++
		case rest[0] == '>':
			s.pos++
			if depth--; depth == 0 {
				return
			}
		default:
			s.pos++
		}
	}
}
