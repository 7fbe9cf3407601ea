//go:build unix

package main

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestPagesInABrowser(t *testing.T) {
	const desktop, phone = 1200, 360
	b := startBrowser(t)
	folder, long := t.TempDir(), strings.Repeat("long", 40)
	for name, text := range map[string]string{
		"bad.pnml": "<pnml><net>",
		"line.net": "tr a p -> q\ntr b q -> {</script><b>}\npl p (1)\n",
		"fork.net": "tr a p -> " + long + "\ntr b p -> r\npl p (1)\n",
		"many.net": "tr a p -> q\npl p (11)\n",
	} {
		writeFile(t, filepath.Join(folder, name), text)
	}
	out := t.TempDir()
	if output, _ := exec.Command("pnsync", "report", folder, "-o", out).CombinedOutput(); !strings.Contains(string(output), "3 nets") {
		t.Fatalf("%s", output)
	}
	line, index := filepath.Join(out, "line.html"), filepath.Join(out, "index.html")

	// The reader steps through the sequence.
	const next, tokens = `$("#next").click(), `, `$$("#net .range").map((e) => e.textContent)`
	b.open(line, desktop)
	b.expect(`$("#answer code").innerText`, "a b")
	b.expect(`$("#answer").innerText.includes("</script><b>")`, "true")
	b.expect(next+tokens, "0–1,0–1,0–1")
	b.expect(next+tokens, ",0–1,0–1")
	b.expect(`[$("#step-caption").innerText, $$("#net .sent").length]`, "After event 1 of 2, a: 2 possible markings,1")
	b.expect(next+tokens, ",,1")
	b.expect(`[$("#next").disabled, $$("#net .sure").length, $$("#net .unsure").length]`, "true,1,0")
	b.expect(`$("#back").click(), `+tokens, ",0–1,0–1")

	// The index sorts numbers as numbers, and filters.
	const files = `$$("tbody tr").filter((r) => r.checkVisibility()).map((r) => r.cells[0].firstChild.textContent)`
	b.open(index, desktop)
	b.expect(`$$("th button")[3].click(), `+files, "line.net,many.net,bad.pnml,fork.net")
	b.expect(`$$("th button")[3].click(), `+files, "many.net,line.net,bad.pnml,fork.net")
	b.expect(`$("#status").value = "found", $("#status").onchange(), `+files, "many.net,line.net")
	b.expect(`$("#words").value = "LINE", $("#words").oninput(), `+files, "line.net")

	for _, page := range []string{line, index, filepath.Join(out, "fork.html")} {
		b.open(page, phone)
		b.expect(`document.documentElement.scrollWidth <= innerWidth`, "true")
	}

	const shown = `["#answer", "#net svg", "#steps table", "#next"].map((s) => $(s).checkVisibility())`
	b.call("Emulation.setEmulatedMedia", fields{"media": "print"})
	b.open(line, desktop)
	b.expect(shown, "true,true,true,false")
	b.call("Emulation.setEmulatedMedia", fields{"media": ""})

	b.call("Emulation.setScriptExecutionDisabled", fields{"value": true})
	b.open(line, desktop)
	b.expect(shown, "true,true,true,false")
	b.open(index, desktop)
	b.expect(files, "bad.pnml,fork.net,line.net,many.net")
	b.expect(`$("#filters").checkVisibility()`, "false")

	if len(b.complaints) > 0 {
		t.Errorf("the browser complains: %s", b.complaints)
	}
}
