//go:build !unix

package rendercache

// privateFolder is not needed on Windows, where each user has a temporary folder.
func privateFolder() (folder string, needed bool) { return "", false }
