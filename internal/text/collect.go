package text

import (
	"bytes"
	"errors"
	"io"
	"runtime/debug"

	"github.com/pnsync/pnsync/pnml/petri"
)

const (
	// chunkSize is the step in which input of unknown length is collected.
	chunkSize = 1 << 20
	// textPercent is the part of the memory limit that text may take. The net
	// that is read from it needs the rest.
	textPercent = 60
)

var errOverLimit = errors.New("over the limit")

// checkRoom refuses to hold so much text if the process has a memory limit that
// it would not fit. A failed allocation cannot be recovered from.
func checkRoom(size int) error {
	if limit := debug.SetMemoryLimit(-1); int64(size) > limit/100*textPercent {
		return petri.Errorf(petri.CodeLimit, 0, "reading the text takes %d MiB or more, which leaves no room for a net within the memory limit of %d MiB", size>>20, limit>>20)
	}
	return nil
}

// readAll reads up to limit bytes. It copies nothing if size is right.
func readAll(r io.Reader, size, limit int) ([]byte, error) {
	if err := checkRoom(size); err != nil {
		return nil, err
	}
	var chunks [][]byte
	chunk := make([]byte, 0, max(size+1, 2*headSize))
	for total := 0; ; {
		n, err := r.Read(chunk[len(chunk):cap(chunk)])
		chunk, total = chunk[:len(chunk)+n], total+n
		switch {
		case total > limit:
			return nil, errOverLimit
		case errors.Is(err, io.EOF) && len(chunks) == 0:
			return chunk, nil
		case errors.Is(err, io.EOF):
			return bytes.Join(append(chunks, chunk), nil), nil
		case err != nil:
			return nil, err
		case len(chunk) == cap(chunk):
			// Joining doubles the text, though only until the net takes the chunks' place.
			if err := checkRoom(total + total/2); err != nil {
				return nil, err
			}
			chunks, chunk = append(chunks, chunk), make([]byte, 0, min(total, chunkSize))
		}
	}
}

// expand returns what a filter makes of data, up to limit bytes. It runs the
// filter twice, first just to measure, so that a bomb takes no memory.
func expand(data []byte, limit int, filter func(io.Reader) (io.Reader, error)) ([]byte, error) {
	r, err := filter(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	size, err := io.Copy(io.Discard, io.LimitReader(r, int64(limit)+1))
	if err != nil {
		return nil, err
	} else if size > int64(limit) {
		return nil, errOverLimit
	}
	if err := checkRoom(len(data) + int(size)); err != nil {
		return nil, err
	}
	if r, err = filter(bytes.NewReader(data)); err != nil {
		return nil, err
	}
	return readAll(r, int(size), limit)
}

// isLimit reports whether err is that of checkRoom.
func isLimit(err error) bool {
	failure, ok := errors.AsType[*petri.Error](err)
	return ok && failure.Code == petri.CodeLimit
}
