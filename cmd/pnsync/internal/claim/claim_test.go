package claim

import "testing"

func TestForms(t *testing.T) {
	for name, text := range map[string]string{
		"bare":    "# reset\n(a \"b c\")^2\n",
		"row":     `  Sequence:    (a "b c")^2`,
		"text":    "m.net\n  Answer:      found a sequence\n  Sequence:    (a \"b c\")^2\n  Ends in:     p=1\n",
		"batch":   "x.net\n  Answer: impossible\n\nold/m.net, net \"one\"\n  Answer: unknown\n\nold/m.net, net \"n\"\n  Answer: found\n  Sequence: (a \"b c\")^2\n",
		"json":    `{"sequence":["a","b c","a","b c"],"blocks":[{"events":["a","b c"],"repeat":2}]}`,
		"lines":   `{"file":"x.net","error":{"code":"io"}}` + "\n" + `{"file":"./m.net","blocks":[{"events":["a","b c"],"repeat":2}]}`,
		"reports": `{"file":"m.net","analysis":{"places":2},"sync":{"blocks":[{"events":["a","b c"],"repeat":2}]}}`,
	} {
		claim, err := find(text)
		if err != nil || claim.Sequence.String() != `(a "b c")^2` {
			t.Errorf("%s: got %v, %v", name, claim.Sequence, err)
		}
	}
}

func find(text string) (Claim, error) {
	claims, err := Parse(text)
	if err != nil {
		return Claim{}, err
	}
	if claims, err = ForFile(claims, "m.net"); err != nil {
		return Claim{}, err
	}
	return ForNet(claims, "n", 0)
}

func FuzzParse(f *testing.F) {
	f.Add("m.net, net \"n\"\n  Answer: found\n  Sequence: (a b)^2\n")
	f.Add(`{"sequence":["a"],"blocks":[{"events":["a"],"repeat":1}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		if claim, err := find(text); err == nil && claim.Sequence == nil {
			t.Error("a claim with no sequence was accepted")
		}
	})
}
