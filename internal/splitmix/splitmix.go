// Package splitmix is the splitmix64 generator. Seeded nets and searches use it
// so that their results are the same in every release and on every platform.
package splitmix

// Source is a generator; its value is its seed.
type Source uint64

// Uint64 returns the next draw.
func (s *Source) Uint64() uint64 {
	*s += 0x9E3779B97F4A7C15
	return Mix(uint64(*s))
}

// Below returns the next draw modulo n.
func (s *Source) Below(n int) int { return int(s.Uint64() % uint64(n)) }

// Mix scrambles z one to one, which also makes it a good hash.
func Mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xBF58476D1CE4E5B9
	z = (z ^ z>>27) * 0x94D049BB133111EB
	return z ^ z>>31
}
