package pnml

import (
	"strings"

	"github.com/antchfx/xmlquery"
)

// These tools need nothing but to be recognised. GreatSPN, ITS-Tools, PNML
// Framework and Snoopy leave no sign at all, so their files are "standard".
var (
	sepiaHabits  = habits{name: "sepia", dialect: sepia, netType: "process-security.de"}
	epnkHabits   = habits{name: "epnk", dialect: epnk, tool: "org.pnml.tools.epnk.diagraminfo"}
	mccHabits    = habits{name: "mcc", dialect: mcc, tool: nupnTool}
	snakesHabits = habits{name: "snakes", dialect: snakes}
)

// nupnTool names the tool data of the Model Checking Contest, which belongs in the page.
const nupnTool = "nupn"

// noteSNAKESPadding knows SNAKES by a number on a line of its own, in a net
// with neither type nor page.
func (r *reader) noteSNAKESPadding(text *xmlquery.Node) {
	if d := r.net; !d.typed && d.pages == 0 && text.FirstChild != nil && strings.HasPrefix(text.FirstChild.Data, "\n") {
		d.signs |= snakes
	}
}
