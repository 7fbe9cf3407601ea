package funnel

// field gives each state a price that grows with its distance to some goals.
// The score of a set is the sum of its prices, so both merging two states and
// moving one nearer lower it.
type field struct {
	distance []uint32
	// price is indexed by distance.
	price []int64
	// flat says that all prices are equal, so that only merging counts.
	flat bool
}

// priceScale is the price of the farthest state. Sums over 2^32 states fit in 63 bits.
const priceScale = 1 << 30

// newField prices a state by a power of its distance.
func newField(distance []uint32, power int) field {
	longest := longestOf(distance)
	price := make([]int64, longest+1)
	for d := range price {
		price[d] = priceScale
		for range power {
			price[d] = price[d] * int64(d+1) / int64(longest+1)
		}
		if power > 0 {
			price[d] += int64(d) + 1
		}
	}
	return field{distance: distance, price: price, flat: power == 0}
}

func longestOf(distance []uint32) uint32 {
	var longest uint32
	for _, d := range distance {
		if d != unreached {
			longest = max(longest, d)
		}
	}
	return longest
}

// dooms reports whether q can no longer reach a goal.
func (f *field) dooms(q uint32) bool { return f.distance[q] == unreached }

func (f *field) priceOf(q uint32) int64 {
	if f.flat {
		return 1
	}
	return f.price[f.distance[q]]
}

func (f *field) score(set []uint32) int64 {
	var sum int64
	for _, q := range set {
		sum += f.priceOf(q)
	}
	return sum
}
