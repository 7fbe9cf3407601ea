//go:build !linux

package output

import (
	"errors"
	"os"
)

func openNameless(string) (*os.File, bool) { return nil, false }

func link(*os.File, string) error { return errors.ErrUnsupported }
