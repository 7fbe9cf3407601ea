package output

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"sync"
)

// draft is a file being written. Where the system allows, it has no name until
// it is whole, so that even a killed process leaves no part of it.
type draft struct {
	*os.File
	hiddenName string
	nameless   bool
}

var unfinished = struct {
	sync.Mutex
	drafts map[*draft]bool
}{drafts: make(map[*draft]bool)}

// Abandon removes all drafts, for a process that is about to exit in the middle
// of its work. Later writes never return.
func Abandon() {
	unfinished.Lock()
	for d := range unfinished.drafts {
		d.discard()
	}
}

// createDraft makes a file that, unlike those of os.CreateTemp, has the mode
// that the user's umask asks for.
func createDraft(folder string) (d *draft, err error) {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, err
	}
	unfinished.Lock()
	defer unfinished.Unlock()
	d = &draft{hiddenName: filepath.Join(folder, ".pnsync-"+strconv.FormatUint(rand.Uint64(), 36)+".tmp")}
	if d.File, d.nameless = openNameless(folder); !d.nameless {
		if d.File, err = os.OpenFile(d.hiddenName, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
			return nil, err
		}
	}
	unfinished.drafts[d] = true
	return d, nil
}

// publish gives the draft its name. A link cannot replace a file, but a rename can.
func (d *draft) publish(path string) error {
	if d.nameless {
		if link(d.File, path) == nil {
			return d.Close()
		}
		if err := link(d.File, d.hiddenName); err != nil {
			return err
		}
	}
	if err := d.Close(); err != nil {
		return err
	}
	return os.Rename(d.hiddenName, path)
}

func (d *draft) release() {
	unfinished.Lock()
	defer unfinished.Unlock()
	delete(unfinished.drafts, d)
	d.discard()
}

// discard fails harmlessly on a draft that is published.
func (d *draft) discard() {
	_ = d.Close()
	_ = os.Remove(d.hiddenName)
}
