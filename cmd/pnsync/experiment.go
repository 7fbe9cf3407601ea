package main

import (
	"cmp"
	"io"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pnsync/pnsync/analysis/experiment"
	"github.com/pnsync/pnsync/cmd/pnsync/internal/studyview"
	"github.com/pnsync/pnsync/convert/report"
)

var studyWriters = map[string]func(io.Writer, *experiment.Study) error{
	"text": studyview.WriteText,
	"json": func(w io.Writer, study *experiment.Study) error { return report.WriteJSON(w, report.Header{}, study) },
	"svg":  studyview.WriteSVG,
}

func (s *session) experimentCommand() *cli.Command {
	var format, path string
	var asJSON bool
	o := experiment.Options{Seed: 1}
	return &cli.Command{
		Name:      "experiment",
		Usage:     "rerun the paper's study on random state machines",
		ArgsUsage: "[--to text|json|svg] [-o FILE]",
		Description: describe("Compares the methods sts, repeat and drain with rg on random strongly connected\n"+
			"state machines: how often they find a sequence, how fast, and how short.\n"+
			"The defaults are those of Pocci, Demongodin, Giambiasi and Giua\n(arXiv:1307.2427).",
			"pnsync experiment",
			"pnsync experiment -o study.svg",
			"pnsync experiment --nets 1000 --max-tokens 3 --no-times --json"),
		Flags: []cli.Flag{
			choiceFlag("to", "write `FORMAT` (default: by the name of the output, else text)", &format, []string{"text", "json", "svg"}),
			outputFlag("write to `FILE`", &path),
			switchFlag("json", "the same as --to json", &asJSON),
			numberFlag("nets", "draw `N` nets for each cell (default: 100)", &o.Nets, 1),
			numberFlag("max-places", "go from 2 to `M` places (default: 7)", &o.MaxPlaces, 2),
			numberFlag("max-transitions", "go from 3 to `Q` transitions (default: 15)", &o.MaxTransitions, 3),
			numberFlag("max-tokens", "go from 1 to `K` tokens (default: 2)", &o.MaxTokens, 1),
			numberFlag("seed", "draw from seed `S` (default: 1)", &o.Seed, 0),
			switchFlag("no-times", "leave the times out, so that every run gives the same bytes", &o.NoTimes),
		},
		Action: func(c *cli.Context) error {
			switch {
			case c.Args().Present():
				return usageError("experiment takes no arguments")
			case asJSON && format != "" && format != "json":
				return usageError("--json and --to %s ask for different formats", format)
			case asJSON:
				format = "json"
			}
			write, known := studyWriters[cmp.Or(format, strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))]
			if !known {
				write = studyview.WriteText
			}
			return s.writeTo(path, func(w io.Writer) error {
				study, err := experiment.Run(s.ctx, o)
				if err != nil {
					return err
				}
				return write(w, study)
			})
		},
	}
}
