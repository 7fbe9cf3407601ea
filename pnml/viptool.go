package pnml

import "github.com/antchfx/xmlquery"

// viptoolHabits are shared by PNEditor and by many editors made for teaching.
var viptoolHabits = habits{
	name:       "viptool",
	dialect:    viptool,
	netType:    "vipschema",
	attributes: attributes{placeKind: viptoolAttributes, transitionKind: viptoolAttributes, arcKind: viptoolAttributes},
}

// viptoolAttributes has the class that the editor makes for an element.
var viptoolAttributes = map[string]attributeReader{"provider": ignoreAttribute}

// countingToken returns the <token> that holds a marking's number, or nil.
// Several of them, or one with another value, are coloured tokens.
func countingToken(marking *xmlquery.Node) *xmlquery.Node {
	token := child(marking, "token")
	if token == nil || hasNamesake(token, nextSibling) {
		return nil
	}
	if value := child(token, "value"); value == nil || !isDecimal(ownText(value)) {
		return nil
	}
	return token
}
