package main

import "strings"

const appHelp = `pnsync reads, converts, classifies and draws Petri nets, and finds synchronizing
sequences: events that take a net to one known marking, wherever it was before.

Usage: pnsync COMMAND [flags] PATH...

Commands:{{range .VisibleCommands}}
  {{.Name}}{{"\t"}}{{.Usage}}{{end}}

A PATH is a file, a folder (searched recursively) or - for standard input.
Flags may stand before or after paths.

Examples:
  pnsync report models -o out
  pnsync sync lift.pnml
  pnsync convert lift.pnml -o lift.net

Exit status: 0 done; 1 the answer is no; 2 bad usage, bad input or I/O failure;
3 unknown.

Run "pnsync COMMAND --help" for a command's flags, and "pnsync --version" for
the release.
`

const commandHelp = `Usage: {{.HelpName}}{{if .ArgsUsage}} {{.ArgsUsage}}{{end}}

{{.Description}}
{{range .VisibleFlagCategories}}
{{or .Name "Flags"}}:{{range .Flags}}
  {{.}}{{end}}
{{else}}
Flags:{{range .VisibleFlags}}
  {{.}}{{end}}
{{end}}`

// describe makes a command's description from its text and its examples.
func describe(text string, examples ...string) string {
	return text + "\n\nExamples:\n  " + strings.Join(examples, "\n  ")
}
