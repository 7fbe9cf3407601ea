package funnel

import "math"

// narrowLayer is the work for each depth of a first, quick beam.
const narrowLayer = 2000

func (s *solver) firstDescent(g goal) (d descent) {
	p := plan{field: newField(g.distance, 2), layerWork: narrowLayer, beamWork: s.limit / 8, maxLength: math.MaxInt, done: s.solved}
	if s.scatters {
		p.field, p.layerWork = newField(g.distance, 0), max(narrowLayer, s.States()/10)
	}
	work := s.limit
	if !s.problem.Classic() {
		work /= 2
	}
	s.within(work, func() { d = s.descend(s.starts, p) })
	return d
}

func (s *solver) improve(_ goal, word []uint32) []uint32 {
	if !s.scatters {
		if c := s.newShortener(); c != nil {
			word = c.shorten(s.starts, word)
		}
	}
	return word
}
