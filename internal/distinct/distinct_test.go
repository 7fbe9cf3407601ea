package distinct

import (
	"slices"
	"strings"
	"testing"
)

func TestNamesThatFitAreKept(t *testing.T) {
	names := []string{"A", "a", "a", "a_2", "B"}
	Names(names, strings.ToLower)
	if want := []string{"a_3", "a", "a_4", "a_2", "b"}; !slices.Equal(names, want) {
		t.Errorf("got %q, want %q", names, want)
	}
}
