package diagram_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/pnsync/pnsync/analysis"
	"github.com/pnsync/pnsync/convert"
	"github.com/pnsync/pnsync/convert/diagram"
)

func must[T any](result T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return result
}

// Read a net, analyze it, synchronize it, and draw the uncertainty shrinking.
func Example() {
	ctx := context.Background()
	file := must(os.Open("../../fixtures/lift.pnml"))
	defer func() { _ = file.Close() }()
	net := must(convert.Read(ctx, file, convert.ReadOptions{}))[0]

	facts := must(analysis.Analyze(ctx, net, analysis.AnalyzeOptions{}))
	fmt.Println("state machine:", facts.Classes["state_machine"])

	answer := must(analysis.Sync(ctx, net, analysis.SyncOptions{}))
	fmt.Println(answer.Status, answer.Blocks)

	var picture strings.Builder
	must(diagram.Draw(ctx, &picture, net, diagram.Options{View: diagram.ViewTrace, Format: diagram.SVG, Sequence: answer.Blocks}))
	fmt.Println("drawn:", strings.Contains(picture.String(), "<svg"))
	// Output:
	// state machine: true
	// found close down down
	// drawn: true
}
