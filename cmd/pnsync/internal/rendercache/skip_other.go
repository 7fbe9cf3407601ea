//go:build !gc || go1.27

package rendercache

func skipRenderer() (skipped bool) { return false }
