//go:build unix

package rendercache

import (
	"os"
	"strconv"
	"strings"
	"syscall"
)

const (
	// noFolder is one in which nothing can be made, so Graphviz is compiled anew.
	noFolder = os.DevNull
	// The compiled code has about 6 MB.
	leastCodeBytes, mostCodeBytes = 1 << 20, 10 << 20
)

// privateFolder is in the user's cache folder, or else in the temporary one.
func privateFolder() (folder string, needed bool) {
	if cache, err := os.UserCacheDir(); err == nil {
		// Under sudo, the home may be another user's.
		if parent := cache[:strings.LastIndexByte(cache, '/')+1]; isOurs(os.Stat(parent)) {
			_ = os.Mkdir(cache, 0o700)
		}
		if isOurs(os.Stat(cache)) && usable(cache+"/pnsync") {
			return cache + "/pnsync", true
		}
	}
	if folder := os.TempDir() + "/pnsync-" + strconv.Itoa(os.Geteuid()); usable(folder) {
		return folder, true
	}
	return noFolder, true
}

func isOurs(info os.FileInfo, err error) bool {
	if err != nil || !info.IsDir() {
		return false
	}
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && int(stat.Uid) == os.Geteuid()
}

// usable makes the folder if need be. The renderer panics if it cannot store
// its code, so that is tried first.
func usable(folder string) bool {
	const writable, othersWrite = 2, 0o022
	_ = os.Mkdir(folder, 0o700)
	info, err := os.Lstat(folder)
	if !isOurs(info, err) || info.Mode().Perm()&othersWrite != 0 || syscall.Access(folder, writable) != nil {
		return false
	}
	return holdsCode(folder+"/go-graphviz") || hasRoom(folder)
}

// holdsCode also removes code that was cut short, at which the renderer would panic.
func holdsCode(folder string) (found bool) {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		path := folder + "/" + entry.Name()
		switch info, err := entry.Info(); {
		case err != nil || strings.HasSuffix(path, ".tmp"):
		case info.IsDir():
			found = holdsCode(path) || found
		case info.Size() < leastCodeBytes:
			_ = os.Remove(path)
		default:
			found = true
		}
	}
	return found
}

func hasRoom(folder string) bool {
	probe, err := os.CreateTemp(folder, "probe")
	if err != nil {
		return false
	}
	_ = os.Remove(probe.Name())
	_, err = probe.Write(make([]byte, mostCodeBytes))
	return probe.Close() == nil && err == nil
}
