package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/urfave/cli/v2"

	"github.com/pnsync/pnsync/convert"
	"github.com/pnsync/pnsync/convert/report"
)

func (s *session) formatsCommand() *cli.Command {
	var asJSON bool
	return &cli.Command{
		Name:  "formats",
		Usage: "list the formats, and what each can hold",
		Description: describe("Lists the formats that are read and written. Each holds places, transitions\nand arcs; what else it can hold is listed with it.",
			"pnsync formats",
			"pnsync formats --json"),
		Flags: []cli.Flag{switchFlag("json", "print one JSON object for each format, one a line", &asJSON)},
		Action: func(c *cli.Context) error {
			if c.Args().Present() {
				return usageError("formats takes no arguments")
			}
			formats := convert.Formats()
			return s.writeTo("", func(w io.Writer) error {
				if !asJSON {
					return writeFormats(w, formats)
				}
				for _, format := range formats {
					if err := report.WriteJSON(w, report.Header{}, format); err != nil {
						return err
					}
				}
				return nil
			})
		},
	}
}

func writeFormats(w io.Writer, formats []convert.Format) error {
	yesNo := map[bool]string{true: "yes", false: "no"}
	text := "FORMAT\tREAD\tWRITE\tEXTENSIONS\tDESCRIPTION\n"
	for _, f := range formats {
		text += fmt.Sprintf("%s\t%s\t%s\t%s\t%s\n", f.Name, yesNo[f.Readable], yesNo[f.Writable], strings.Join(f.Extensions, " "), f.Description)
	}
	text += "\nFORMAT\tHOLDS\n"
	for _, f := range formats {
		if len(f.Holds) > 0 {
			text += f.Name + "\t" + strings.Join(f.Holds, ", ") + "\n"
		}
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if _, err := io.WriteString(table, text); err != nil {
		return err
	}
	return table.Flush()
}

func formatNames(keep func(convert.Format) bool) []string {
	var names []string
	for _, format := range convert.Formats() {
		if keep(format) {
			names = append(names, format.Name)
		}
	}
	return names
}
