// Package grid puts a graph's nodes on the cells of a grid, so that straight
// edges are short, square and seldom cross. That is how nets full of cycles are
// drawn by hand, while ranks would tangle them.
package grid

import (
	"context"
	"math"
	"slices"

	"github.com/pnsync/pnsync/convert/diagram/internal/canvas"
	"github.com/pnsync/pnsync/convert/diagram/internal/figure"
	"github.com/pnsync/pnsync/internal/splitmix"
)

const (
	// MostNodes take about a second.
	MostNodes = 150
	// MostEdges do too.
	MostEdges = 300
	// Each node is offered another cell so often, for each node that there is, and at most.
	sweepsPerNode, mostSweeps = 25, 500
	// sweepWork, in lines times lines and nodes, leaves a larger figure fewer sweeps.
	sweepWork = mostSweeps * MostEdges * (MostEdges + MostNodes)
	// tryWork, in edges squared, is shared among up to mostTries fresh starts.
	tryWork, mostTries = 12_000, 8
	mostOffers         = 3
)

// Cell is a position on the grid, with Y growing downwards.
type Cell struct{ X, Y int }

func (c Cell) plus(d Cell) Cell  { return Cell{c.X + d.X, c.Y + d.Y} }
func (c Cell) minus(d Cell) Cell { return Cell{c.X - d.X, c.Y - d.Y} }
func (c Cell) least(d Cell) Cell { return Cell{min(c.X, d.X), min(c.Y, d.Y)} }
func (c Cell) most(d Cell) Cell  { return Cell{max(c.X, d.X), max(c.Y, d.Y)} }
func (c Cell) dot(d Cell) int    { return c.X*d.X + c.Y*d.Y }
func (c Cell) cross(d Cell) int  { return c.X*d.Y - c.Y*d.X }
func (c Cell) steps() int        { return max(c.X, -c.X) + max(c.Y, -c.Y) }

// board is a graph with its nodes on cells.
type board struct {
	// lines holds each pair of joined nodes once.
	lines      [][2]int
	neighbours [][]int
	// inputs and outputs are set for bars only.
	inputs, outputs [][]int

	// at is where each node stands, and home where it started.
	at, home []Cell
	random   splitmix.Source
	// spokes is scratch space for clashCost.
	spokes []Cell
}

// Arrange offers a few arrangements, each with a cell of its own for each node.
// It knows nothing of labels, so the caller chooses. The same figure gets the same
// cells, unless the context ends.
func Arrange(ctx context.Context, f *figure.Figure) (offers [][]Cell) {
	type try struct {
		cells []Cell
		cost  int
	}
	b := newBoard(f)
	distances := b.distances()
	tries := make([]try, max(1, min(mostTries, tryWork/(1+len(b.lines)*len(b.lines)))))
	for i := range tries {
		b.snap(b.relaxed(distances))
		b.anneal(ctx)
		tries[i] = try{b.at, b.totalCost()}
	}
	slices.SortStableFunc(tries, func(a, b try) int { return a.cost - b.cost })
	first := max(0, slices.IndexFunc(f.Nodes, func(n figure.Node) bool { return n.Start }))
	for _, t := range tries[:min(len(tries), mostOffers)] {
		offers = append(offers, turnedForReading(t.cells, first))
	}
	return offers
}

func newBoard(f *figure.Figure) *board {
	count := len(f.Nodes)
	b := &board{neighbours: make([][]int, count), inputs: make([][]int, count), outputs: make([][]int, count)}
	for _, edge := range f.Edges {
		from, to := edge.From, edge.To
		if from != to && !slices.Contains(b.neighbours[from], to) {
			b.lines = append(b.lines, [2]int{from, to})
			b.neighbours[from], b.neighbours[to] = append(b.neighbours[from], to), append(b.neighbours[to], from)
		}
		if f.Nodes[from].Shape == figure.Bar {
			b.outputs[from] = append(b.outputs[from], to)
		}
		if f.Nodes[to].Shape == figure.Bar {
			b.inputs[to] = append(b.inputs[to], from)
		}
	}
	return b
}

// snap gives each node the free cell nearest to its point.
func (b *board) snap(points []canvas.Point) {
	const roominess = 1.2
	b.at = nil
	for _, p := range points {
		p = p.Scale(roominess)
		wanted := Cell{int(math.Round(p.X)), int(math.Round(p.Y))}
		cell := wanted
		for try := 0; slices.Contains(b.at, cell); try++ {
			cell = b.near(wanted, 1+try/20)
		}
		b.at = append(b.at, cell)
	}
	b.home = slices.Clone(b.at)
}

func (b *board) near(c Cell, reach int) Cell {
	return c.plus(Cell{b.random.Below(2*reach+1) - reach, b.random.Below(2*reach+1) - reach})
}

// anneal moves nodes, and at first accepts moves that make things a little worse.
func (b *board) anneal(ctx context.Context) {
	const firstTolerance = 60
	sweeps := min(mostSweeps, sweepsPerNode*len(b.at), sweepWork/(1+len(b.lines)*(len(b.lines)+len(b.at))))
	for sweep := 0; sweep < sweeps && ctx.Err() == nil; sweep++ {
		tolerance := firstTolerance * (sweeps - sweep) * (sweeps - sweep) / (sweeps * sweeps)
		for n := range b.at {
			anchor := n
			if pick := b.random.Below(len(b.neighbours[n]) + 1); pick > 0 {
				anchor = b.neighbours[n][pick-1]
			}
			if to := b.near(b.at[anchor], 1+b.random.Below(4)/3); to != b.at[n] {
				b.tryMove(n, to, b.random.Below(tolerance+1))
			}
		}
	}
}

// tryMove trades places with the node that stands there, if any.
func (b *board) tryMove(n int, to Cell, tolerance int) {
	from, other := b.at[n], slices.Index(b.at, to)
	moved := []int{n, other}
	if other < 0 {
		moved = moved[:1]
	}
	put := func(cells ...Cell) {
		for i, m := range moved {
			b.at[m] = cells[i]
		}
	}
	// The dear part of the cost is skipped for moves that are plainly bad.
	shape := b.shapeCosts(moved)
	put(to, from)
	worse := b.shapeCosts(moved) - shape
	if put(from, to); worse > tolerance+crossingCost {
		return
	}
	allowed := b.clashCosts(moved, math.MaxInt) + tolerance - worse
	if put(to, from); allowed < 0 || b.clashCosts(moved, allowed) > allowed {
		put(from, to)
	}
}

// turnedForReading makes the drawing wider than high, with the first node
// towards the top left.
func turnedForReading(cells []Cell, first int) []Cell {
	low, high := cells[0], cells[0]
	for _, c := range cells {
		low, high = low.least(c), high.most(c)
	}
	size, start := high.minus(low), cells[first].minus(low)
	for n, c := range cells {
		if c = c.minus(low); 2*start.X > size.X {
			c.X = size.X - c.X
		}
		if 2*start.Y > size.Y {
			c.Y = size.Y - c.Y
		}
		if size.Y > size.X {
			c = Cell{c.Y, c.X}
		}
		cells[n] = c
	}
	return cells
}
