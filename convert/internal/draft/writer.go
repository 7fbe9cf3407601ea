package draft

import (
	"bufio"
	"context"
	"io"
	"strconv"
)

// bufferSize makes the writes to a file few, and the looks at the context frequent enough.
const bufferSize = 1 << 16

// Writer buffers output. Its first error sticks, and Flush returns it.
type Writer struct{ buffer *bufio.Writer }

// NewWriter returns a writer that stops once ctx is done.
func NewWriter(ctx context.Context, w io.Writer) Writer {
	return Writer{bufio.NewWriterSize(cancellable{ctx, w}, bufferSize)}
}

type cancellable struct {
	ctx context.Context
	w   io.Writer
}

func (c cancellable) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.w.Write(p)
}

func (w Writer) Write(p []byte) (int, error) { return w.buffer.Write(p) }

// Text writes each part as it is.
func (w Writer) Text(parts ...string) {
	for _, part := range parts {
		_, _ = w.buffer.WriteString(part)
	}
}

// Number writes n in decimal.
func (w Writer) Number(n int64) {
	_, _ = w.buffer.Write(strconv.AppendInt(w.buffer.AvailableBuffer(), n, 10))
}

// Flush writes what is buffered.
func (w Writer) Flush() error { return w.buffer.Flush() }
