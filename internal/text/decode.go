package text

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const utf8Mark = "\xef\xbb\xbf"

// wideMarks has UTF-32 first, since its mark begins like that of UTF-16.
var wideMarks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.UseBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
}

var declaration = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)["']`)
})

func head(data []byte) []byte { return data[:min(len(data), headSize)] }

// wideEncoding returns the form of UTF-16 or UTF-32 that data is in, or nil.
func wideEncoding(data []byte) (wide encoding.Encoding, guessed bool) {
	for _, m := range wideMarks {
		if bytes.HasPrefix(data, []byte(m.mark)) {
			return m.encoding, false
		}
	}
	// Every format's keywords are ASCII, so every other byte is mostly zero.
	var little, big int
	data = head(data)
	for i := 0; i+1 < len(data); i += 2 {
		switch {
		case data[i] == 0 && data[i+1] == 0:
			return nil, false
		case data[i+1] == 0 && !isControl(data[i]):
			little++
		case data[i] == 0 && !isControl(data[i+1]):
			big++
		}
	}
	switch third := len(data) / 6; {
	case little > third && little > big:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), true
	case big > third:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), true
	}
	return nil, false
}

func isControl(b byte) bool { return b < ' ' && !strings.ContainsRune("\t\n\v\f\r\x1a\x1b", rune(b)) }

// isBinary judges by the first bytes. A stray control character is left for
// the parser, which can name its line.
func isBinary(data []byte) bool {
	if wide, _ := wideEncoding(data); wide != nil {
		return false
	}
	data = head(data)
	controls := 0
	for _, b := range data {
		if isControl(b) {
			controls++
		}
	}
	return controls > 2 && controls*50 > len(data)
}

// decode trusts a byte order mark, then valid UTF-8, which other encodings
// hardly ever are by chance, and only then a declaration.
func (s *Source) decode() error {
	if wide, guessed := wideEncoding(s.Data); wide != nil {
		err := s.convert(wide)
		if guessed && !strings.HasPrefix(strings.ToLower(declaredName(s.Data)), "utf-16") {
			s.warn("the file has no byte order mark, and was read as UTF-16")
		}
		return err
	}
	marked := bytes.HasPrefix(s.Data, []byte(utf8Mark))
	for bytes.HasPrefix(s.Data, []byte(utf8Mark)) {
		s.Data = s.Data[len(utf8Mark):]
	}
	var name string
	if !marked {
		name = declaredName(s.Data)
	}
	declared := narrowEncoding(name)
	valid := utf8.Valid(s.Data)
	switch {
	case declared != nil && (!valid || strings.Contains(name, "2022")): // ISO 2022 looks like ASCII
		return s.convert(declared)
	case !valid:
		return s.guess()
	case declared != nil && bytes.ContainsFunc(s.Data, func(r rune) bool { return r >= utf8.RuneSelf }):
		s.warn("the file declares the encoding %s, but holds UTF-8 and was read as that", name)
	}
	return nil
}

func declaredName(data []byte) string {
	if match := declaration().FindSubmatch(head(data)); match != nil {
		return string(match[1])
	}
	return ""
}

// narrowEncoding returns nil for an unknown name and for the forms of Unicode.
func narrowEncoding(name string) encoding.Encoding {
	if lower := strings.ToLower(name); lower == "" || strings.Contains(lower, "utf") || strings.Contains(lower, "unicode") || strings.Contains(lower, "ucs") {
		return nil
	}
	if known, err := htmlindex.Get(name); err == nil && known != encoding.Replacement {
		return known
	}
	if known, err := ianaindex.IANA.Encoding(name); err == nil {
		return known
	}
	return nil
}

func (s *Source) convert(from encoding.Encoding) error {
	data, err := expand(s.Data, MaxSize, func(r io.Reader) (io.Reader, error) { return from.NewDecoder().Reader(r), nil })
	if isLimit(err) {
		return err
	} else if err != nil { // decoders replace what they cannot read, so only the length fails
		return errTooLarge()
	}
	s.Data = bytes.TrimPrefix(data, []byte(utf8Mark))
	if at := bytes.Index(s.Data, []byte(string(utf8.RuneError))); at >= 0 {
		s.warn("line %d has a character that could not be decoded", 1+bytes.Count(s.Data[:at], []byte{'\n'}))
	}
	return nil
}

// guess reads what is not UTF-8 as Windows-1252, which contains Latin-1.
func (s *Source) guess() error {
	var sequences, strays int
	for rest := s.Data; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		if size > 1 {
			sequences++
		} else if r == utf8.RuneError {
			strays++
		}
		rest = rest[size:]
	}
	if sequences < strays {
		s.warn("the file is not UTF-8, and was read as Windows-1252 (Latin-1)")
		return s.convert(charmap.Windows1252)
	}
	s.warn("the file mixes encodings; what is not UTF-8 was read as Windows-1252 (Latin-1)")
	if err := checkRoom(2 * (len(s.Data) + strays)); err != nil {
		return err
	}
	mended := make([]byte, 0, len(s.Data)+2*strays)
	for rest := s.Data; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(rest[0])
		}
		mended, rest = utf8.AppendRune(mended, r), rest[size:]
	}
	s.Data = mended
	return nil
}

func (s *Source) warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}
