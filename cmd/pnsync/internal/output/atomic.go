// Package output names and writes output files: whole or not at all, and never
// two under one name.
package output

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"

	"github.com/pnsync/pnsync/cmd/pnsync/internal/terminal"
	"github.com/pnsync/pnsync/pnml/petri"
)

const bufferSize = 64 << 10

// unfinished holds the temporary files being written.
var unfinished = struct {
	sync.Mutex
	files map[*os.File]bool
}{files: make(map[*os.File]bool)}

// Abandon removes all temporary files, for a process that is about to exit in
// the middle of its work. Later writes never return.
func Abandon() {
	unfinished.Lock()
	for file := range unfinished.files {
		discard(file)
	}
}

// WriteFile creates or replaces a file with what write produces, making its
// folder if need be. A failure leaves what was there before. Devices and pipes,
// which cannot be replaced, are written in place.
func WriteFile(path string, write func(io.Writer) error) error {
	existing, err := os.Stat(path)
	switch {
	case err != nil:
		err = replace(path, nil, write)
	case existing.IsDir():
		err = errors.New("it is a folder")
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
	file, err := createTemporary(filepath.Dir(path))
	if err != nil {
		return err
	}
	defer release(file)
	if existing != nil {
		_ = file.Chmod(existing.Mode().Perm()) // Some file systems have no modes.
	}
	if err := Buffered(file, write); err != nil {
		return err
	}
	if err := file.Close(); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}

// createTemporary makes a hidden file that, unlike those of os.CreateTemp, has
// the mode that the user's umask asks for.
func createTemporary(folder string) (*os.File, error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, err
	}
	unfinished.Lock()
	defer unfinished.Unlock()
	name := ".pnsync-" + strconv.FormatUint(rand.Uint64(), 36) + ".tmp"
	file, err := os.OpenFile(filepath.Join(folder, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		unfinished.files[file] = true
	}
	return file, err
}

func release(file *os.File) {
	unfinished.Lock()
	defer unfinished.Unlock()
	delete(unfinished.files, file)
	discard(file)
}

// discard fails harmlessly on a file that is already closed and renamed.
func discard(file *os.File) {
	_ = file.Close()
	_ = os.Remove(file.Name())
}
