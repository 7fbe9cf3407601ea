package diagram

import "github.com/pnsync/pnsync/convert/diagram/internal/figure"

// The inks are Okabe and Ito's colours, which readers with any common colour
// blindness tell apart, darkened where text needs the contrast.
const (
	blue       figure.Color = 0x0072b2
	vermillion figure.Color = 0xc45200
	amber      figure.Color = 0x946400
	green      figure.Color = 0x00805d
	purple     figure.Color = 0xa8497f
	grey       figure.Color = 0x595959

	paleBlue   figure.Color = 0xd3e9f8
	paleAmber  figure.Color = 0xfde8bd
	paleGreen  figure.Color = 0xc9eee1
	palePurple figure.Color = 0xf4dae9
	paleRed    figure.Color = 0xfbdac3
	paleGrey   figure.Color = 0xe6e6e6
)

var conflictStyle = figure.Style{Ink: vermillion, Bold: true}
