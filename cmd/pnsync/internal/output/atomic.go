// Package output names and writes output files: whole or not at all, and never
// two under one name.
package output

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/pnsync/pnsync/cmd/pnsync/internal/terminal"
	"github.com/pnsync/pnsync/pnml/petri"
)

const bufferSize = 64 << 10

// WriteFile creates or replaces a file with what write produces, making its
// folder if need be. A failure leaves what was there before. Devices and pipes,
// which cannot be replaced, are written in place.
func WriteFile(path string, write func(io.Writer) error) error {
	existing, err := os.Stat(path)
	switch {
	case err == nil && existing.IsDir() || strings.HasSuffix(filepath.ToSlash(path), "/"):
		err = errors.New("it is a folder")
	case err != nil:
		err = replace(path, nil, write)
	case !existing.Mode().IsRegular() || namesDescriptor(path):
		err = writeInPlace(path, write)
	case existing.Mode().Perm()&0o200 == 0:
		err = errors.New("it is read-only")
	default:
		err = replace(path, existing, write)
	}
	if known, ok := errors.AsType[*petri.Error](err); err == nil || ok && known.Code != petri.CodeIO {
		return err
	}
	return petri.Errorf(petri.CodeIO, 0, "cannot write %s: %w", path, terminal.Cause(err))
}

// namesDescriptor reports whether the path stands for a file that the shell opened.
func namesDescriptor(path string) bool {
	return path == "/dev/stdout" || path == "/dev/stderr" || strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/fd/")
}

func writeInPlace(path string, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	return errors.Join(Buffered(file, write), file.Close())
}

// Buffered calls write with a buffer in front of w.
func Buffered(w io.Writer, write func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(w, bufferSize)
	if err := write(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

func replace(path string, existing fs.FileInfo, write func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	file, err := createDraft(filepath.Dir(path))
	if err != nil {
		return err
	}
	defer file.release()
	if existing != nil {
		_ = file.Chmod(existing.Mode().Perm()) // Some file systems have no modes.
	}
	if err := Buffered(file, write); err != nil {
		return err
	}
	return file.publish(path)
}
