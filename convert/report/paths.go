package report

import (
	"net/url"
	"runtime"
	"strings"
)

// fileName is the last part of a path, and empty for standard input.
func fileName(path string) string {
	if path == "" || path == "-" {
		return ""
	}
	return path[len(folderOf(path)):]
}

// folderOf is a path up to its last separator.
func folderOf(path string) string {
	separators := "/"
	if runtime.GOOS == "windows" {
		separators = `/\`
	}
	return path[:strings.LastIndexAny(path, separators)+1]
}

// pathURL is a relative URL, whatever characters the path has. In Markdown, an
// ampersand could start an entity.
func pathURL(path string) string {
	return strings.ReplaceAll((&url.URL{Path: path}).String(), "&", "%26")
}
