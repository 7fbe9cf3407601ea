package batch

import (
	"context"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pnsync/pnsync/cmd/pnsync/internal/output"
	"github.com/pnsync/pnsync/pnml/petri"
)

// Output says where a command that writes files puts them.
type Output struct {
	// Path is a file or a folder. Empty and "-" are standard output.
	Path string
	// Extension is that of the files written, with its dot. It is empty for a
	// command that writes several files for each net, so that Path is a folder.
	Extension string
	// Concatenates says that several outputs in a row still make sense, so that
	// standard output can take them all.
	Concatenates bool
	// Reserved are the stems that the command writes itself, such as "index".
	Reserved []string
	// Infixes are what the command may put between a stem and an extension, such as ".trace".
	Infixes []string
}

type destinationKind uint8

const (
	toStdout destinationKind = iota
	toFile
	toFolder
)

// destination is an Output, resolved for the inputs at hand.
type destination struct {
	Output
	kind  destinationKind
	names output.Names
	// protected holds the files that are read, by size.
	protected map[int64][]*input
}

func newDestination(o Output, several, json bool) (*destination, error) {
	d := &destination{Output: o, protected: make(map[int64][]*input)}
	d.names.Infixes = o.Infixes
	for _, stem := range o.Reserved {
		d.names.Reserve(stem)
	}
	info, err := os.Stat(o.Path)
	exists := err == nil
	switch {
	case o.Path == "" || o.Path == "-" || o.Path == "/dev/stdout":
		return d, d.checkStdout(several, json)
	case o.Path == os.DevNull && o.Extension != "":
		d.kind, d.Concatenates = toFile, true
	case exists && info.IsDir() || !exists && (o.Extension == "" || os.IsPathSeparator(o.Path[len(o.Path)-1])):
		d.kind = toFolder
	case !several && o.Extension != "":
		d.kind = toFile
	case exists:
		return nil, petri.Errorf(petri.CodeUsage, 0, "-o needs a folder here, but %s is a file", o.Path)
	case strings.EqualFold(filepath.Ext(o.Path), o.Extension):
		return nil, petri.Errorf(petri.CodeUsage, 0, "several inputs need a folder, but -o %s looks like a file; end it with a slash if it is a folder", o.Path)
	default:
		d.kind = toFolder
	}
	return d, nil
}

func (d *destination) checkStdout(several, json bool) error {
	switch {
	case d.Extension == "":
		return petri.Errorf(petri.CodeUsage, 0, "give the folder to write to with -o DIR")
	case json:
		return petri.Errorf(petri.CodeUsage, 0, "--json takes standard output, so give -o for the files")
	case several && !d.Concatenates:
		return petri.Errorf(petri.CodeUsage, 0, "a folder or several files need a folder to write to: give -o DIR")
	}
	return nil
}

// admit makes room for the nets of one input. It is called in input order.
func (d *destination) admit(nets []*petri.Net) error {
	if len(nets) < 2 || d.kind == toFolder || d.Concatenates && (d.kind == toStdout || d.Path == os.DevNull) {
		return nil
	}
	if _, err := os.Stat(d.Path); d.kind == toFile && err != nil && filepath.Ext(d.Path) == "" {
		d.kind = toFolder
		return nil
	}
	return petri.Errorf(petri.CodeUsage, 0, "the file holds %d nets (%s); choose one with --net, or write them all to a folder with -o DIR", len(nets), listIDs(nets))
}

// path returns the file that takes the named output, or "-".
func (d *destination) path(name string) string {
	switch d.kind {
	case toFolder:
		return filepath.Join(d.Path, name)
	case toFile:
		return d.Path
	}
	return "-"
}

func (d *destination) protect(in *input) {
	if in.info != nil && in.info.Mode().IsRegular() {
		d.protected[in.info.Size()] = append(d.protected[in.info.Size()], in)
	}
}

// write replaces any file but an input. What a folder holds besides nets is no
// input: pictures may stand beside their nets, and be drawn again.
func (d *destination) write(ctx context.Context, path string, write func(io.Writer) error) error {
	if existing, err := os.Stat(path); err == nil && d.isInput(ctx, existing) {
		return petri.Errorf(petri.CodeUsage, 0, "%s is an input, and is not overwritten; give another -o", path)
	}
	return output.WriteFile(path, write)
}

func (d *destination) isInput(ctx context.Context, file fs.FileInfo) bool {
	return slices.ContainsFunc(d.protected[file.Size()], func(in *input) bool {
		return os.SameFile(in.info, file) && (in.mustBeNet() || in.isNet(ctx))
	})
}

// IsFolder reports whether a folder of that name exists.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
