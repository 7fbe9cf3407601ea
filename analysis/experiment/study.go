package experiment

import (
	"cmp"
	"context"
	"math"

	"github.com/pnsync/pnsync/analysis"
	"github.com/pnsync/pnsync/analysis/internal/query"
	"github.com/pnsync/pnsync/internal/splitmix"
	"github.com/pnsync/pnsync/pnml/petri"
)

// The paper's tables begin with these sizes.
const (
	fewestPlaces      = 2
	fewestTransitions = 3
)

// Options size a study. The zero value of each field is the paper's choice.
type Options struct {
	// Nets is the number of nets in a cell; by default, 100.
	Nets int
	// MaxPlaces, MaxTransitions and MaxTokens end the tables; by default, at 7, 15 and 2.
	MaxPlaces, MaxTransitions, MaxTokens int
	Seed                                 uint64
	// NoTimes leaves the times out, so that the same options give the same study.
	NoTimes bool
}

// Study compares the methods that list no markings with analysis.MethodRG.
type Study struct {
	Seed uint64 `json:"seed"`
	// Cells are in order of tokens, places and transitions.
	Cells []Cell `json:"cells"`
	// Totals sum up the cells of each number of tokens.
	Totals []Cell `json:"totals"`
}

// Cell is the result for the random state machines of one size. Each is to bring
// every placement of its tokens to one random place.
type Cell struct {
	Tokens int `json:"tokens"`
	// Places and Transitions are 0 in a total.
	Places      int `json:"places,omitempty"`
	Transitions int `json:"transitions,omitempty"`
	Nets        int `json:"nets"`
	// Synchronizable counts the nets that have a sequence.
	Synchronizable int     `json:"synchronizable"`
	Scores         []Score `json:"scores"`
}

// Score is what one method achieves. A ratio is nil where there is nothing to compare.
type Score struct {
	Method analysis.Method `json:"method"`
	Found  int             `json:"found"`
	// Success is Found over the cell's Synchronizable.
	Success *float64 `json:"success_ratio"`
	// Time and Length divide the method's mean by that of MethodRG, on the nets
	// that both solve. Times leave out the check of the answer.
	Time   *float64 `json:"time_ratio"`
	Length *float64 `json:"length_ratio"`
}

// compared are the methods of a cell's Scores.
var compared = [...]analysis.Method{analysis.MethodSTS, analysis.MethodRepeat, analysis.MethodDrain}

// Run makes the study, one net at a time so that the times compare. A cell has
// the same nets and targets whatever the tokens and the other cells.
func Run(ctx context.Context, o Options) (*Study, error) {
	o.Nets, o.MaxTokens = cmp.Or(o.Nets, 100), cmp.Or(o.MaxTokens, 2)
	o.MaxPlaces, o.MaxTransitions = cmp.Or(o.MaxPlaces, 7), cmp.Or(o.MaxTransitions, 15)
	if o.Nets < 1 || o.MaxTokens < 1 || o.MaxPlaces < fewestPlaces || o.MaxTransitions < fewestTransitions {
		return nil, petri.Errorf(petri.CodeUsage, 0, "a study needs at least a net, a token, %d places and %d transitions", fewestPlaces, fewestTransitions)
	}
	study := &Study{Seed: o.Seed}
	for tokens := 1; tokens <= o.MaxTokens; tokens++ {
		var total sums
		for places := fewestPlaces; places <= min(o.MaxPlaces, o.MaxTransitions); places++ {
			for transitions := max(places, fewestTransitions); transitions <= o.MaxTransitions; transitions++ {
				size := Cell{Tokens: tokens, Places: places, Transitions: transitions}
				cell, err := o.runCell(ctx, size, &total)
				if err != nil {
					return nil, err
				}
				study.Cells = append(study.Cells, cell)
			}
		}
		study.Totals = append(study.Totals, total.fill(Cell{Tokens: tokens}))
	}
	return study, nil
}

func (o Options) runCell(ctx context.Context, size Cell, total *sums) (Cell, error) {
	random := splitmix.Source(splitmix.Mix(o.Seed) ^ uint64(size.Places)<<32 ^ uint64(size.Transitions))
	var cell sums
	for range o.Nets {
		net, err := StateMachine(size.Places, size.Transitions, random.Uint64())
		if err != nil {
			return size, err
		}
		t := trial{net: net, tokens: int64(size.Tokens), target: random.Below(size.Places), timed: !o.NoTimes}
		reference, err := t.run(ctx, analysis.MethodRG)
		var others [len(compared)]cost
		for i := 0; i < len(others) && err == nil && reference.found; i++ {
			others[i], err = t.run(ctx, compared[i])
		}
		if err != nil {
			return size, err
		}
		cell.add(reference, others)
		total.add(reference, others)
	}
	return cell.fill(size), nil
}

// cost is what a method took to find a sequence, and how long that is.
type cost struct {
	found        bool
	time, length int64
}

// trial asks to bring all tokens to the target place.
type trial struct {
	net    *petri.Net
	tokens int64
	target int
	timed  bool
}

func (t trial) run(ctx context.Context, method analysis.Method) (cost, error) {
	result, err := analysis.Sync(ctx, t.net, analysis.SyncOptions{
		Question: analysis.Question{Tokens: t.tokens, Target: t.net.Places[t.target].ID}, Method: method, Limits: analysis.Limits{Jobs: 1},
	})
	switch err = cmp.Or(ctx.Err(), err); {
	case err != nil:
		return cost{}, err
	case result.Status == analysis.Unknown && method == analysis.MethodRG:
		return cost{}, petri.Errorf(petri.CodeLimit, 0, "%d tokens in %d places have too many markings for the rg method", t.tokens, len(t.net.Places))
	case result.Status != analysis.Found:
		return cost{}, nil
	case !t.timed:
		return cost{found: true, length: result.Length}, nil
	}
	q := &query.Question{Net: t.net, Tokens: t.tokens, Target: make(petri.Marking, len(t.net.Places))}
	q.Target[t.target] = t.tokens
	took, err := clock(ctx, q, method)
	return cost{found: true, time: int64(took), length: result.Length}, err
}

// sums add up the costs of each compared method, and those of the reference on the same nets.
type sums struct {
	nets, synchronizable int
	methods              [len(compared)]struct {
		found                                        int
		time, referenceTime, length, referenceLength int64
	}
}

func (s *sums) add(reference cost, others [len(compared)]cost) {
	if s.nets++; reference.found {
		s.synchronizable++
	}
	for i, c := range others {
		if m := &s.methods[i]; c.found {
			m.found++
			m.time, m.referenceTime = m.time+c.time, m.referenceTime+reference.time
			m.length, m.referenceLength = m.length+c.length, m.referenceLength+reference.length
		}
	}
}

func (s *sums) fill(cell Cell) Cell {
	cell.Nets, cell.Synchronizable = s.nets, s.synchronizable
	for i, m := range s.methods {
		cell.Scores = append(cell.Scores, Score{
			Method: compared[i], Found: m.found, Success: ratio(int64(m.found), int64(s.synchronizable)),
			Time: ratio(m.time, m.referenceTime), Length: ratio(m.length, m.referenceLength),
		})
	}
	return cell
}

// ratio rounds to four decimals.
func ratio(a, b int64) *float64 {
	if b == 0 {
		return nil
	}
	return new(math.Round(1e4*float64(a)/float64(b)) / 1e4)
}
