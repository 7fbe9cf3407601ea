package dotfsm

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"github.com/pnsync/pnsync/pnml/petri"
)

// maxEdges bounds what groups of nodes and lists of inputs multiply out to, and
// so the net to a few hundred megabytes.
const maxEdges = 1 << 20

// graph is a DOT graph with its subgraphs and defaults worked in.
type graph struct {
	nodes []node
	edges []edge
	index map[string]int
	// size counts the edges, one for each input.
	size int
}

type node struct {
	id string
	look
	// entered and left say that an edge ends here, and that one starts here.
	entered, left bool
	// labelled says that an edge with an input starts here.
	labelled bool
}

// A look holds the attributes that tell a state from the tail of the arrow to the first state.
type look struct {
	shape, style string
	blank        bool
}

type edge struct {
	from, to int
	steps    []step
}

// A scope holds the defaults in force.
type scope struct {
	look  look
	steps []step
}

func (l look) with(attributes []*ast.Attr) look {
	for _, a := range attributes {
		switch unquote(a.Key) {
		case "shape":
			l.shape = unquote(a.Val)
		case "style":
			l.style = unquote(a.Val)
		case "label":
			l.blank = strings.TrimSpace(unquote(a.Val)) == ""
		}
	}
	return l
}

func (s scope) labelled(attributes []*ast.Attr) []step {
	for _, a := range slices.Backward(attributes) {
		if unquote(a.Key) == "label" {
			return steps(a.Val)
		}
	}
	return s.steps
}

// isStart reports whether the node is only there to point at the first state.
func (n *node) isStart() bool {
	pointer := n.left && (n.blank || slices.Contains(pointerNames, strings.ToLower(strings.Trim(n.id, "_ "))))
	return strings.HasPrefix(n.id, "__start") || (n.isUnseen() || pointer) && !n.entered && !n.labelled
}

// pointerNames are what people call the tail of the arrow to the first state.
var pointerNames = []string{"", "start", "init", "initial", "entry", "null", "none", "fake", "dummy", "qi"}

// isCaption reports whether a label from node n only says that its edge is the arrow to the first state.
func (n *node) isCaption(label []step) bool {
	return len(label) == 1 && strings.EqualFold(label[0].input, "start") && label[0].output == "" && (n.blank || n.isUnseen() || n.id == "")
}

func (l look) isUnseen() bool {
	return slices.Contains([]string{"point", "none", "plain", "plaintext"}, l.shape) || strings.Contains(l.style, "invis")
}

// walk adds statements, and returns the nodes that they mention.
func (g *graph) walk(statements []ast.Stmt, s scope) (members []int) {
	for _, statement := range statements {
		switch statement := statement.(type) {
		case *ast.NodeStmt:
			n := g.node(statement.Node, s)
			g.nodes[n].look = g.nodes[n].with(statement.Attrs)
			members = append(members, n)
		case *ast.EdgeStmt:
			members = append(members, g.chain(statement, s)...)
		case *ast.Subgraph:
			members = append(members, g.walk(statement.Stmts, s)...)
		case *ast.AttrStmt:
			switch statement.Kind {
			case ast.NodeKind:
				s.look = s.look.with(statement.Attrs)
			case ast.EdgeKind:
				s.steps = s.labelled(statement.Attrs)
			}
		}
	}
	slices.Sort(members)
	return slices.Compact(members)
}

func (g *graph) node(n *ast.Node, s scope) int {
	id := unquote(n.ID)
	i, known := g.index[id]
	if !known {
		i = len(g.nodes)
		g.nodes, g.index[id] = append(g.nodes, node{id: id, look: s.look}), i
	}
	return i
}

func (g *graph) vertex(v ast.Vertex, s scope) []int {
	switch v := v.(type) {
	case *ast.Node:
		return []int{g.node(v, s)}
	case *ast.Subgraph:
		return g.walk(v.Stmts, s)
	}
	return nil
}

func (g *graph) chain(statement *ast.EdgeStmt, s scope) (members []int) {
	label := s.labelled(statement.Attrs)
	tails := g.vertex(statement.From, s)
	members = slices.Clone(tails)
	for link := statement.To; link != nil; link = link.To {
		heads := g.vertex(link.Vertex, s)
		if g.size += min(len(tails)*len(heads), maxEdges+1) * max(len(label), 1); g.size > maxEdges {
			return nil
		}
		for _, from := range tails {
			for _, to := range heads {
				g.edges = append(g.edges, edge{from, to, label})
				tail := &g.nodes[from]
				g.nodes[to].entered, tail.left = true, true
				tail.labelled = tail.labelled || label != nil && !tail.isCaption(label)
			}
		}
		members, tails = append(members, heads...), heads
	}
	return members
}

// flatten counts on from the edges of the file's earlier graphs.
func flatten(source *ast.Graph, earlier int) (*graph, error) {
	if !source.Directed {
		return nil, notAMachine("the graph is undirected")
	}
	g := &graph{index: map[string]int{}, size: earlier}
	if g.walk(source.Stmts, scope{}); g.size > maxEdges {
		return nil, petri.Errorf(petri.CodeLimit, 0, "the file has more than %d edges", maxEdges)
	}
	return g, nil
}
