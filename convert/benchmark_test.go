package convert_test

import (
	"bytes"
	"fmt"
	"io"
	"testing"

	"github.com/pnsync/pnsync/convert"
)

func BenchmarkMillionStateTable(b *testing.B) {
	const states = 1_000_000
	text := fmt.Appendln(nil, 2, states)
	for state := range int64(states) {
		text = fmt.Appendln(text, state*7919%states, state*state%states)
	}
	for b.Loop() {
		nets, err := convert.Read(b.Context(), bytes.NewReader(text), convert.ReadOptions{})
		if err != nil {
			b.Fatal(err)
		}
		if _, err := convert.Write(b.Context(), io.Discard, nets[0], "table"); err != nil {
			b.Fatal(err)
		}
	}
}
