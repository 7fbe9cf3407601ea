package convert_test

import (
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

func TestJSONFitsItsSchema(t *testing.T) {
	schema, err := jsonschema.NewCompiler().Compile("../docs/net.schema.json")
	if err != nil {
		t.Fatal(err)
	}
	validate := func(text string) error {
		document, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
		if err != nil {
			t.Fatal(err)
		}
		return schema.Validate(document)
	}
	for seed := range uint64(100) {
		if text, _ := write(t, awkwardNet(t, seed), "json"); validate(text) != nil {
			t.Fatalf("%v\n%s", validate(text), text)
		}
	}
	good, _ := write(t, read(t, "pl p (2)\ntr t p ->"), "json")
	for _, change := range [][2]string{{`"tokens"`, `"token"`}, {`:2`, `:-2`}, {`"input"`, `"in"`}, {`"arcs"`, `"edges"`}, {`"version":1`, `"version":2`}} {
		bad := strings.Replace(good, change[0], change[1], 1)
		if _, err := readAs(t, bad, ""); err == nil || validate(bad) == nil {
			t.Errorf("the reader or the schema accepts\n%s", bad)
		}
	}
}
