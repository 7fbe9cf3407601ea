// Package terminal owns standard output and standard error: it keeps messages
// printable and draws the progress line. It uses no colours or escape codes.
package terminal

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/pnsync/pnsync/internal/phrase"
)

const (
	// progressDelay spares quick runs the flicker of a progress line.
	progressDelay    = 500 * time.Millisecond
	progressInterval = 100 * time.Millisecond
	fallbackWidth    = 80
)

// ErrClosedPipe says that nobody reads the results any more.
var ErrClosedPipe = errors.New("standard output is closed")

// Console writes results to standard output and all else to standard error.
// It is safe for concurrent use.
type Console struct {
	stdout, stderr *os.File
	onFailure      func(error)

	mutex   sync.Mutex
	failure error
	// drawn is the width of the progress line on the screen.
	drawn int
	// midLine says that the last result written did not end its line.
	midLine bool
}

// New returns a console that calls onFailure when standard output first fails.
func New(stdout, stderr *os.File, onFailure func(error)) *Console {
	return &Console{stdout: stdout, stderr: stderr, onFailure: onFailure}
}

// IsTerminal reports whether a person is at the other end of the file.
func IsTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

// Write writes to standard output. After one failure, all writes fail.
func (c *Console) Write(data []byte) (int, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.failure != nil || len(data) == 0 {
		return 0, c.failure
	}
	c.draw("")
	c.midLine = data[len(data)-1] != '\n'
	written, err := c.stdout.Write(data)
	if err == nil {
		return written, nil
	}
	c.failure = ErrClosedPipe
	if !isClosedPipe(err) {
		c.failure = fmt.Errorf("cannot write to standard output: %w", Cause(err))
	}
	c.onFailure(c.failure)
	return written, c.failure
}

// Say writes one line to standard error.
func (c *Console) Say(format string, args ...any) {
	line := phrase.Printable(fmt.Sprintf(format, args...))
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.draw("")
	_, _ = c.stderr.WriteString("pnsync: " + line + "\n") // There is nowhere left to report to.
}

// ShowProgress keeps the text of status on the last line of a terminal until
// stop is called. Where standard error is no terminal, it shows nothing.
func (c *Console) ShowProgress(status func() string) (stop func()) {
	if !IsTerminal(c.stderr) || os.Getenv("TERM") == "dumb" {
		return func() {}
	}
	show := func(line string) {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		if !c.midLine {
			c.draw(line)
		}
	}
	done := make(chan struct{})
	var drawing sync.WaitGroup
	drawing.Go(func() {
		for wait := progressDelay; ; wait = progressInterval {
			select {
			case <-done:
				show("")
				return
			case <-time.After(wait):
				show(c.fit(status()))
			}
		}
	})
	return func() {
		close(done)
		drawing.Wait()
	}
}

// fit cuts a line to the screen's width. No character is wider than its bytes are many.
func (c *Console) fit(line string) string {
	width, _, err := term.GetSize(int(c.stderr.Fd()))
	if err != nil || width < 1 {
		width = fallbackWidth
	}
	line = phrase.Printable(line)
	return strings.ToValidUTF8(line[:min(len(line), width-1)], "")
}

func (c *Console) draw(line string) {
	if c.drawn > 0 || line != "" {
		_, _ = c.stderr.WriteString("\r" + strings.Repeat(" ", c.drawn) + "\r" + line)
		c.drawn = len(line)
	}
}

// Cause strips the operation and the path from an error of the os package, for
// messages that name the file in their own words.
func Cause(err error) error {
	if failure, ok := errors.AsType[*os.PathError](err); ok {
		return failure.Err
	}
	if failure, ok := errors.AsType[*os.LinkError](err); ok {
		return failure.Err
	}
	return err
}
