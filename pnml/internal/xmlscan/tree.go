package xmlscan

import (
	"iter"

	"github.com/antchfx/xmlquery"

	"github.com/pnsync/pnsync/pnml/petri"
)

// Children yields the child elements of the one just yielded, or at first the
// root. Each comes with its attributes only, and is valid for one turn of the
// loop, whose body may go on with Children, Fill or Markup. What the body
// leaves unread is checked and skipped.
func (s *Scanner) Children(parent *xmlquery.Node) iter.Seq[*xmlquery.Node] {
	return func(yield func(*xmlquery.Node) bool) {
		depth, used, attrs := len(s.open), s.used, len(s.attrs)
		for {
			switch start := s.pos; s.next() {
			case stop, endTag:
				return
			case characters:
				if !s.blank && s.StrayLine == 0 {
					s.StrayLine = s.lineAt(s.span(start, space))
				}
			case startTag:
				child := s.element()
				child.Parent = parent
				if !yield(child) {
					return
				}
				s.used, s.attrs = used, s.attrs[:attrs]
				for len(s.open) > depth && s.next() != stop {
					s.attrs = s.attrs[:attrs]
				}
			}
		}
	}
}

// Fill reads the content of the element just yielded into it. An element for
// which opaque holds gets its Markup as its only child, and no tree.
func (s *Scanner) Fill(e *xmlquery.Node, opaque func(*xmlquery.Node) bool) {
	for at := e; s.used+len(s.attrs) <= MaxTreeSize; {
		switch s.next() {
		case stop:
			return
		case endTag:
			if at == e {
				return
			}
			at = at.Parent
		case characters:
			if !s.blank || at.LastChild != nil && at.LastChild.Type == xmlquery.TextNode {
				xmlquery.AddChild(at, s.node(xmlquery.TextNode, s.chars))
			}
		case startTag:
			child := s.element()
			xmlquery.AddChild(at, child)
			if !opaque(child) {
				at = child
				continue
			}
			markup, _ := s.Markup()
			xmlquery.AddChild(child, s.node(xmlquery.CharDataNode, markup))
		}
	}
	s.Fail(petri.Errorf(petri.CodeLimit, e.LineNumber, "<%s> holds more than the limit of %d elements and attributes", e.Data, MaxTreeSize))
}

// Preview shows visit the whole tree of the element just yielded, and leaves
// the element unread.
func (s *Scanner) Preview(e *xmlquery.Node, visit func()) {
	before := *s
	s.Fill(e, func(*xmlquery.Node) bool { return false })
	if s.err == nil {
		visit()
	}
	before.err, before.nodes = s.err, s.nodes
	*s = before
	e.FirstChild, e.LastChild = nil, nil
}

// element returns a node for the latest start tag.
func (s *Scanner) element() *xmlquery.Node {
	t := &s.open[len(s.open)-1]
	name := splitName(t.name)
	e := s.node(xmlquery.ElementNode, name.Local)
	e.Prefix, e.Attr, e.LineNumber = name.Space, s.attrs[t.firstAttr:], s.lineAt(t.offset)
	return e
}

func (s *Scanner) node(kind xmlquery.NodeType, data string) *xmlquery.Node {
	if s.used == len(s.nodes) {
		s.nodes = append(s.nodes, new(xmlquery.Node))
	}
	n := s.nodes[s.used]
	s.used++
	*n = xmlquery.Node{}
	n.Type, n.Data = kind, data
	return n
}
