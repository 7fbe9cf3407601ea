package convert

// checkNetName notes a typed name of the net, for formats that have no place for one.
func (c *conversion) checkNetName() {
	if c.source.Name != "" {
		c.add(c.lacks("net-name", "the net's name", false), wholeNet)
	}
}

func matrixLosses(c *conversion) {
	c.checkNetName()
	for p := range c.source.Places {
		c.check(c.source.Places[p].Tokens > 0, marking, placeElement(p))
	}
}

// tableLosses knows that a table has one token, in state 0, and an edge for every state and letter.
func tableLosses(c *conversion) {
	c.checkNetName()
	net := c.source
	edges := make([]int, len(net.Places))
	for t := range net.Transitions {
		edges[net.TransitionArcs(t)[0].Place]++
	}
	for p := range net.Places {
		if tokens, first := net.Places[p].Tokens, c.names.Places[p] == "0"; first && tokens != 1 || !first && tokens != 0 {
			c.add(cause{features[marking].name, Changed, "a table has one token, in state 0, which changed the marking of"}, placeElement(p))
		}
		if edges[p] < len(net.Events) {
			c.add(cause{"unspecified-input", Rewritten, "added loops for the events that move no token from"}, placeElement(p))
		}
	}
}
