package diagram

import (
	"github.com/pnsync/pnsync/convert/diagram/internal/figure"
	"github.com/pnsync/pnsync/convert/internal/brief"
	"github.com/pnsync/pnsync/internal/phrase"
)

// mostSubnetKeys keeps the legend to a few lines.
const mostSubnetKeys = 12

var (
	sharedPlaceStyle      = figure.Style{Fill: paleGrey, Double: true}
	sharedTransitionStyle = figure.Style{Fill: figure.White, Bold: true}
	uncoveredStyle        = figure.Style{Ink: grey, Dashed: true}
)

func subnetStyle(s int) figure.Style { return subnetStyles[s%len(subnetStyles)] }

// markSubnets colours a netFigure, and names under each place the subnets that it lies in.
func (d *drawing) markSubnets(f *figure.Figure) {
	places := len(d.net.Places)
	subnetsOf := make([][]int, len(f.Nodes))
	for s, subnet := range d.Analysis.Subnets {
		for _, id := range subnet.Places {
			subnetsOf[d.place(id)] = append(subnetsOf[d.place(id)], s)
		}
		for _, id := range subnet.Transitions {
			subnetsOf[places+d.transition(id)] = append(subnetsOf[places+d.transition(id)], s)
		}
		if s < mostSubnetKeys {
			sample := &figure.Node{Shape: figure.Circle, Style: subnetStyle(s), Label: []figure.Line{subnetLine([]int{s})}}
			f.Legend = append(f.Legend, figure.Key{Node: sample, Look: brief.Subnet(s), Meaning: "subnet with " + phrase.Count(subnet.Tokens, "token")})
		}
	}
	used := map[figure.Style]bool{}
	for n, subnets := range subnetsOf {
		styleBySubnets(&f.Nodes[n], subnets)
		used[f.Nodes[n].Style] = true
	}
	for a, arc := range d.net.Arcs {
		if subnets := subnetsOf[arc.Place]; len(subnets) == 1 {
			f.Edges[a].Ink = subnetStyle(subnets[0]).Ink
		}
	}
	for _, key := range []figure.Key{
		{Node: &figure.Node{Shape: figure.Bar, Style: sharedTransitionStyle}, Look: "hollow bar", Meaning: "transition shared by subnets"},
		{Node: &figure.Node{Shape: figure.Circle, Style: sharedPlaceStyle}, Look: "double circle", Meaning: "place in several subnets"},
		{Node: &figure.Node{Shape: figure.Circle, Style: uncoveredStyle}, Look: "dashed circle", Meaning: "place in no subnet"},
	} {
		if used[key.Node.Style] {
			f.Legend = append(f.Legend, key)
		}
	}
	if count := len(d.Analysis.Subnets); count > mostSubnetKeys {
		f.Notes = append(f.Notes, "There are "+phrase.Count(count, "subnet")+" in all.")
	}
	if !d.Analysis.Cover.Complete {
		d.summarized(f, "the search for subnets did not finish, so a place shown in none may lie in one")
	}
}

func styleBySubnets(node *figure.Node, subnets []int) {
	isPlace := node.Shape == figure.Circle
	switch {
	case isPlace && len(subnets) == 0:
		node.Style = uncoveredStyle
	case isPlace && len(subnets) == 1:
		node.Style = subnetStyle(subnets[0])
	case isPlace:
		node.Style = sharedPlaceStyle
	case len(subnets) == 1:
		node.Ink = subnetStyle(subnets[0]).Ink
	case len(subnets) > 1:
		node.Style = sharedTransitionStyle
	}
	if isPlace && len(subnets) > 0 {
		node.Label = append(node.Label, subnetLine(subnets))
	}
}

func subnetLine(subnets []int) figure.Line {
	names := make([]string, len(subnets))
	for i, s := range subnets {
		names[i] = brief.Subnet(s)
	}
	line := remark(phrase.List(names))
	if len(subnets) == 1 {
		line.Ink = subnetStyle(subnets[0]).Ink
	}
	return line
}
