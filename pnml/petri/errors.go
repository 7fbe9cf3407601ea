package petri

import "fmt"

// Code names a kind of failure. Its values appear in JSON and stay as they are.
type Code string

// The kinds of failure.
const (
	CodeSyntax      Code = "syntax"      // the text breaks its format's grammar
	CodeInvalid     Code = "invalid"     // well-formed, but no valid net
	CodeColoured    Code = "coloured"    // a high-level net
	CodeNotANet     Code = "not_a_net"   // in no format that we read
	CodeLimit       Code = "limit"       // beyond a stated limit
	CodeUnsupported Code = "unsupported" // the net cannot take the form asked for
	CodeUsage       Code = "usage"       // an option does not fit the net
	CodeIO          Code = "io"          // reading or writing failed
	CodeInternal    Code = "internal"    // an answer failed its check
)

// Error is a failure that the input or the options caused.
type Error struct {
	Code Code
	// Line is the line of the input, counted from 1, or 0 where none applies.
	Line int
	// Err is the cause. Its text names the element at fault.
	Err error
}

// Errorf returns an *Error whose cause is formatted as by fmt.Errorf.
func Errorf(code Code, line int, format string, args ...any) error {
	return &Error{Code: code, Line: line, Err: fmt.Errorf(format, args...)}
}

func (e *Error) Error() string {
	if e.Line > 0 {
		return fmt.Sprintf("line %d: %v", e.Line, e.Err)
	}
	return e.Err.Error()
}

func (e *Error) Unwrap() error { return e.Err }
