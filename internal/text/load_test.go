package text

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/pnsync/pnsync/pnml/petri"
)

func packed(s string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = io.WriteString(w, s)
	_ = w.Close()
	return b.String()
}

func encoded(e encoding.Encoding, s string) string {
	out, _ := e.NewEncoder().String(s)
	return out
}

func declaring(name, body string) string {
	return `<?xml version="1.0" encoding="` + name + `"?>` + body
}

func TestLoad(t *testing.T) {
	const plain = "pl café (1)\npl €\n"
	long := strings.Repeat(plain, 5000)
	for name, c := range map[string]struct{ in, want, warning string }{
		"empty":          {"", "", ""},
		"long":           {long, long, ""},
		"mark":           {utf8Mark + plain, plain, ""},
		"line ends":      {"a\r\nb\rc\r\r\nd\r\re\n\x1a", "a\nb\nc\nd\n\ne\n", ""},
		"gzip":           {packed(long), long, ""},
		"gzip members":   {packed(long) + packed(plain), long + plain, ""},
		"gzip UTF-16":    {packed(encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), plain)), plain, ""},
		"UTF-32":         {encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), plain), plain, ""},
		"bare UTF-16LE":  {encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), plain), plain, "UTF-16"},
		"bare UTF-16BE":  {encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), plain), plain, "UTF-16"},
		"Windows-1252":   {encoded(charmap.Windows1252, plain), plain, "Windows-1252"},
		"mixed":          {plain + "\xe9", plain + "é", "mixes"},
		"true Latin-1":   {declaring("ISO-8859-1", "\xe9"), declaring("ISO-8859-1", "é"), ""},
		"false Latin-1":  {declaring("ISO-8859-1", "é"), declaring("ISO-8859-1", "é"), "holds UTF-8"},
		"mark wins":      {utf8Mark + declaring("ISO-8859-1", "é"), declaring("ISO-8859-1", "é"), ""},
		"false UTF-8":    {declaring("UTF-8", "\xe9"), declaring("UTF-8", "é"), "Windows-1252"},
		"false UTF-16":   {declaring("UTF-16", "é"), declaring("UTF-16", "é"), ""},
		"true Shift JIS": {encoded(japanese.ShiftJIS, declaring("Shift_JIS", "場所")), declaring("Shift_JIS", "場所"), ""},
	} {
		for _, r := range []io.Reader{strings.NewReader(c.in), iotest.HalfReader(strings.NewReader(c.in))} {
			s, err := Load(r)
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			warnings := strings.Join(s.Warnings, "\n")
			if string(s.Data) != c.want || !strings.Contains(warnings, c.warning) || (warnings == "") != (c.warning == "") {
				t.Errorf("%s: got %.80q with warnings %q", name, s.Data, warnings)
			}
			if again, _ := Load(s); again != s {
				t.Errorf("%s: a Source was loaded twice", name)
			}
			if all, _ := io.ReadAll(s); string(all) != c.want {
				t.Errorf("%s: reading the Source gave %.80q", name, all)
			}
		}
	}
}

type hugeReader struct{ io.Reader }

func (hugeReader) Len() int { return MaxSize + 1 }

func TestLoadRefuses(t *testing.T) {
	const picture = "\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x01\x00\x00\x00"
	for name, c := range map[string]struct {
		in   io.Reader
		want petri.Code
	}{
		"picture":        {strings.NewReader(picture), petri.CodeNotANet},
		"packed picture": {strings.NewReader(packed(picture)), petri.CodeNotANet},
		"huge picture":   {hugeReader{strings.NewReader(picture)}, petri.CodeNotANet},
		"huge text":      {hugeReader{strings.NewReader("pl p")}, petri.CodeLimit},
		"cut gzip":       {strings.NewReader(packed("pl p (1)\n")[:15]), petri.CodeSyntax},
		"gzip magic":     {strings.NewReader("\x1f\x8b"), petri.CodeSyntax},
		"bomb":           {strings.NewReader(strings.Repeat(packed(strings.Repeat("\x00", 1<<20)), 40)), petri.CodeLimit},
		"failing reader": {iotest.ErrReader(io.ErrClosedPipe), petri.CodeIO},
	} {
		_, err := Load(c.in)
		if e := new(petri.Error); !errors.As(err, &e) || e.Code != c.want {
			t.Errorf("%s: got %v, want code %s", name, err, c.want)
		}
	}
}

func TestABombTakesNoMemory(t *testing.T) {
	bomb := strings.NewReader(strings.Repeat(packed(strings.Repeat(" ", 1<<20)), 40))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := Load(bomb)
	runtime.ReadMemStats(&after)
	if taken := after.TotalAlloc - before.TotalAlloc; !isLimit(err) || taken > 2<<20 {
		t.Errorf("got %v after allocating %d bytes", err, taken)
	}
}

// FuzzLoad holds what Source promises of its Data.
func FuzzLoad(f *testing.F) {
	for _, seed := range []string{
		"a\r\nb\r", "caf\xe9 é", packed("pl p"), "\xff\xfea\x00", "a\x00b\x00", "\x00\x00\xfe\xff\x00\x00\x00a", declaring("Shift_JIS", "\x82\xa0"),
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, input string) {
		source, err := Load(strings.NewReader(input))
		if err != nil {
			if _, coded := errors.AsType[*petri.Error](err); !coded {
				t.Fatalf("the error has no code: %v", err)
			}
			return
		}
		if !utf8.Valid(source.Data) || bytes.ContainsRune(source.Data, '\r') {
			t.Fatalf("%q is not UTF-8 with plain line ends", source.Data)
		}
	})
}
