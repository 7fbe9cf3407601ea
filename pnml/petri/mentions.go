package petri

import (
	"fmt"
	"strings"
)

// maxMentions keeps a warning about thousands of nodes to one readable line.
const maxMentions = 8

// mentions collects the elements that one warning or error names.
type mentions struct {
	first []string
	count int
}

func (m *mentions) add(name string) {
	if m.count++; m.count <= maxMentions {
		m.first = append(m.first, name)
	}
}

func (m mentions) String() string {
	list := strings.Join(m.first, ", ")
	if m.count > maxMentions {
		return fmt.Sprintf("%s and %d more", list, m.count-maxMentions)
	}
	return list
}

// warn records what happened, if it happened to anything.
func (n *Net) warn(what string, m mentions) {
	if m.count > 0 {
		n.Warnings = append(n.Warnings, what+": "+m.String())
	}
}
