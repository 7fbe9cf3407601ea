package convert_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/pnsync/pnsync/convert"
)

func Example() {
	ctx := context.Background()
	nets, err := convert.Read(ctx, strings.NewReader("pl idle (1)\ntr start [0,5] idle power?1 -> busy"), convert.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	losses, err := convert.Write(ctx, os.Stdout, nets[0], "csv")
	if err != nil {
		log.Fatal(err)
	}
	for _, loss := range losses {
		fmt.Println(loss.Feature, loss.Kind, loss.Nodes)
	}
	// Output:
	// matrix,place,start
	// Pre,idle,1
	// Pre,power,1
	// Pre,busy,0
	// Post,idle,0
	// Post,power,1
	// Post,busy,1
	// marking dropped [idle]
	// read-arc rewritten [power start]
	// time dropped [start]
}
