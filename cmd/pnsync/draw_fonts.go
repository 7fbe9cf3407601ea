package main

import (
	"cmp"
	"io"
	"log"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/fontscan"
)

// installedFonts lists the machine's upright fonts, those of normal weight first.
// It is empty where they cannot be listed.
var installedFonts = sync.OnceValue(func() []fontscan.Footprint {
	cache, err := os.UserCacheDir()
	if err != nil {
		return nil
	}
	fonts, _ := fontscan.SystemFonts(log.New(io.Discard, "", 0), filepath.Join(cache, "pnsync"))
	fonts = slices.DeleteFunc(fonts, func(f fontscan.Footprint) bool { return f.Location.Index != 0 || f.Aspect.Style == font.StyleItalic })
	oddness := func(f fontscan.Footprint) float64 { return math.Abs(float64(f.Aspect.Weight - font.WeightNormal)) }
	slices.SortFunc(fonts, func(a, b fontscan.Footprint) int {
		return cmp.Or(cmp.Compare(oddness(a), oddness(b)), cmp.Compare(a.Location.File, b.Location.File))
	})
	return fonts
})

// installedFont returns a font that has the character, or nil.
func installedFont(r rune) (path string, file []byte) {
	for _, f := range installedFonts() {
		if !f.Runes.Contains(r) {
			continue
		}
		if file, err := os.ReadFile(f.Location.File); err == nil {
			return f.Location.File, file
		}
	}
	return "", nil
}
