package statemachine

import (
	"slices"

	"github.com/pnsync/pnsync/analysis/internal/query"
)

// collect builds a pile token by token. Unlike a descent, it may use events that
// leave the pile, if it brings back what they take. Each word that adds a token
// is searched for the pile as it then is. Once a word never finds the pile empty,
// it does the same to any higher pile, and serves for all tokens still to come.
func (p *problem) collect() *plan {
	reach := p.closure(p.start, anyEvent)
	homes := p.homes()
	for _, home := range homes {
		shares := 3 * int64(min(len(homes), maxExactPlaces))
		if result := within(p.budget, shares, func() *plan { return p.collectIn(home, reach) }); result != nil {
			return result
		}
	}
	return nil
}

func (p *problem) collectIn(home int, reach []int) *plan {
	// The last event brings a token to a pile that it leaves alone, unless each
	// token comes from a place of its own.
	lastEvent := func(e edge) bool { return p.next(home, e.event) == home || int64(len(p.in[home])) >= p.tokens }
	if !slices.ContainsFunc(p.in[home], lastEvent) || !p.spend(p.size()) {
		return nil
	}
	distance := p.distances([]int{home}, anyEvent)
	if slices.ContainsFunc(reach, func(place int) bool { return distance[place] == none }) {
		return nil
	}
	var word query.Word
	for height := int64(0); height < p.tokens; height++ {
		events, lasting, found := p.addToken(pile{home, height}, reach, distance)
		if !found {
			return nil
		}
		if lasting {
			return p.ending(extend(word, events, p.tokens-height), home)
		}
		word = extend(word, events, 1)
	}
	return p.ending(word, home)
}

// addToken finds a word that restores a pile, and adds a token to it from
// anywhere in reach. It is lasting if no event of it finds the pile empty.
func (p *problem) addToken(base pile, reach, distance []int) (word []int, lasting, found bool) {
	remoteness := func(s scene) (sum int) {
		for _, heap := range s.known {
			sum += int(heap.tokens) * distance[heap.place]
		}
		for _, place := range s.maybe {
			sum += distance[place]
		}
		return sum
	}
	piled := func(s scene) bool { return remoteness(s) == 0 }
	all := scene{known: marking{}.plus(base.place, base.tokens), maybe: slices.Sorted(slices.Values(reach))}
	for lasting = true; !piled(all); {
		// Two places at a time are enough, and keep the scenes few.
		nearest := slices.SortedStableFunc(slices.Values(all.maybe), func(a, b int) int { return distance[a] - distance[b] })
		two := slices.Sorted(slices.Values(nearest[:min(len(nearest), 2)]))
		events, found := p.seek(scene{all.known, two}, remoteness, piled)
		if !found || !p.spend(10*len(events)*len(all.maybe)) {
			return nil, false, false
		}
		for _, event := range events {
			lasting = lasting && (all.known.tokensIn(base.place) > 0 || p.next(base.place, event) == base.place)
			all = p.advance(all, event)
		}
		word = append(word, events...)
	}
	return word, lasting, true
}
