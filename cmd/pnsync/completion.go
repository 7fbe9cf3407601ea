package main

import (
	"embed"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// completeRequest is the hidden command by which the scripts ask for
// completions. It is followed by the words before the cursor.
const completeRequest = "__complete"

var shells = []string{"bash", "zsh", "fish", "powershell"}

//go:embed shells
var shellScripts embed.FS

func (s *session) completionCommand() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "print the script that makes a shell complete pnsync's arguments",
		ArgsUsage: strings.Join(shells, "|"),
		Description: describe("Prints a script that completes commands, flags and their values. Put the line\nfor your shell into its start-up file.",
			`eval "$(pnsync completion bash)"`,
			`eval "$(pnsync completion zsh)"`,
			"pnsync completion fish | source",
			"pnsync completion powershell | Out-String | Invoke-Expression"),
		Action: func(c *cli.Context) error {
			if err := checkChoice(strings.Join(c.Args().Slice(), " "), shells); err != nil {
				return usageError("completion needs a shell: %w", err)
			}
			script, err := shellScripts.ReadFile("shells/pnsync." + strings.Replace(c.Args().First(), "powershell", "ps1", 1))
			if err != nil {
				return err
			}
			return s.print(string(script))
		},
	}
}

// complete returns what the last word may become. It starts with a colon, since
// PowerShell drops empty arguments. With no result, shells offer files.
func complete(app *cli.App, words []string) []string {
	if len(words) == 0 {
		return nil
	}
	before, typed := words[:len(words)-1], strings.TrimPrefix(words[len(words)-1], ":")
	return slices.DeleteFunc(slices.Clone(candidates(app, before, typed)), func(c string) bool { return !strings.HasPrefix(c, typed) })
}

func candidates(app *cli.App, before []string, typed string) []string {
	if len(before) == 0 && strings.HasPrefix(typed, "-") {
		return []string{"--help", "--version"}
	}
	if len(before) == 0 || slices.Equal(before, []string{"help"}) {
		return commandNames(app)
	}
	command := app.Command(before[0])
	if command == nil {
		return nil
	}
	if last := before[len(before)-1]; isFlag(last) {
		if flag, ok := findFlag(command, last).(*cli.GenericFlag); ok {
			if parser, ok := flag.Value.(*value); ok {
				return parser.choices
			}
		}
	}
	switch {
	case strings.HasPrefix(typed, "-"):
		return flagNames(command)
	case command.Name == "generate":
		return generatedKinds
	case command.Name == "completion":
		return shells
	}
	return nil
}
