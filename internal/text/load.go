// Package text turns a file as it was saved into UTF-8 with plain line ends.
package text

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"unsafe"

	"github.com/pnsync/pnsync/pnml/petri"
)

const (
	// MaxSize bounds a file's text, unpacked and decoded. It admits a 100 MB
	// net even in UTF-16, and leaves room for the net within 1 GiB.
	MaxSize = 256 << 20
	// maxExpansion tells a gzip bomb, which expands a thousandfold, from a net,
	// whose distinct ids keep it under a hundredfold.
	maxExpansion = 400
	// harmlessSize is what any gzip file may expand to.
	harmlessSize = 32 << 20
	// headSize is how much is looked at to tell text from binary data.
	headSize = 4096
)

var gzipMagic = []byte{0x1f, 0x8b}

// Source is decoded text. Reading it leaves Data whole.
type Source struct {
	// Data is valid UTF-8 with no byte order mark, whatever an XML declaration
	// in it says. Every line ends in a bare line feed.
	Data []byte
	// Warnings says what decoding had to guess.
	Warnings []string

	offset int
}

// Read implements io.Reader.
func (s *Source) Read(p []byte) (int, error) {
	if s.offset >= len(s.Data) {
		return 0, io.EOF
	}
	n := copy(p, s.Data[s.offset:])
	s.offset += n
	return n, nil
}

// String returns Data without a copy, which would double the memory. Nothing
// may write to Data after that.
func (s *Source) String() string { return unsafe.String(unsafe.SliceData(s.Data), len(s.Data)) }

// Load reads, unpacks and decodes all of r. It returns a *Source as it is.
func Load(r io.Reader) (*Source, error) {
	if s, ok := r.(*Source); ok {
		return s, nil
	}
	data, err := readInput(r)
	if err == nil && bytes.HasPrefix(data, gzipMagic) {
		data, err = unpack(data)
	}
	if err != nil {
		return nil, err
	}
	s := &Source{Data: data}
	if err := s.decode(); err != nil {
		return nil, err
	}
	s.Data = plainLineEnds(s.Data)
	return s, nil
}

func readInput(r io.Reader) ([]byte, error) {
	size := sizeOf(r)
	buffered := bufio.NewReaderSize(r, headSize)
	head, err := buffered.Peek(headSize)
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, petri.Errorf(petri.CodeIO, 0, "%w", err)
	case !bytes.HasPrefix(head, gzipMagic) && isBinary(head):
		return nil, errBinary()
	case size > MaxSize:
		return nil, errTooLarge()
	case err != nil:
		return bytes.Clone(head), nil
	}
	data, err := readAll(buffered, int(size), MaxSize)
	if errors.Is(err, errOverLimit) {
		return nil, errTooLarge()
	} else if err != nil && !isLimit(err) {
		return nil, petri.Errorf(petri.CodeIO, 0, "%w", err)
	}
	return data, err
}

// sizeOf returns the length of r where r knows it, else 0.
func sizeOf(r io.Reader) int64 {
	switch r := r.(type) {
	case interface{ Len() int }:
		return int64(r.Len())
	case fs.File:
		if info, err := r.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size()
		}
	}
	return 0
}

func unpack(packed []byte) ([]byte, error) {
	limit := int(min(MaxSize, max(harmlessSize, int64(len(packed))*maxExpansion)))
	data, err := expand(packed, limit, unpackText)
	switch {
	case errors.Is(err, errOverLimit):
		return nil, petri.Errorf(petri.CodeLimit, 0, "the gzip data expands beyond %d MiB, the limit for a packed file of %d bytes", limit>>20, len(packed))
	case errors.Is(err, errPackedBinary) || err == nil && isBinary(data):
		return nil, errBinary()
	case err != nil && !isLimit(err):
		return nil, errDamaged(err)
	}
	return data, err
}

var errPackedBinary = errors.New("packed binary data")

func unpackText(packed io.Reader) (io.Reader, error) {
	unpacker, err := gzip.NewReader(packed)
	if err != nil {
		return nil, err
	}
	buffered := bufio.NewReaderSize(unpacker, headSize)
	head, err := buffered.Peek(headSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	// A bomb is mostly zeros, and should be named as one.
	if len(bytes.Trim(head, "\x00")) > 0 && isBinary(head) {
		return nil, errPackedBinary
	}
	return buffered, nil
}

// plainLineEnds rewrites CR LF and CR as LF in place, and drops the
// end-of-file character of DOS.
func plainLineEnds(data []byte) []byte {
	data = bytes.TrimSuffix(data, []byte{0x1a})
	first := bytes.IndexByte(data, '\r')
	if first < 0 {
		return data
	}
	kept, rest := data[:first], data[first:]
	for len(rest) > 0 {
		// CR CR LF comes of converting line ends twice.
		switch {
		case bytes.HasPrefix(rest, []byte("\r\n")):
			rest = rest[1:]
		case bytes.HasPrefix(rest, []byte("\r\r\n")):
			rest = rest[2:]
		default:
			rest[0] = '\n'
		}
		end := bytes.IndexByte(rest, '\r')
		if end < 0 {
			end = len(rest)
		}
		kept, rest = append(kept, rest[:end]...), rest[end:]
	}
	return kept
}

func errBinary() error {
	return petri.Errorf(petri.CodeNotANet, 0, "not a Petri net: the file holds binary data")
}

func errTooLarge() error {
	return petri.Errorf(petri.CodeLimit, 0, "the text is longer than the limit of %d MiB", MaxSize>>20)
}

func errDamaged(cause error) error {
	return petri.Errorf(petri.CodeSyntax, 0, "the gzip data is damaged or cut short: %w", cause)
}
