package main

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
)

var update = flag.Bool("update", false, "write docs/commands.md afresh")

type describedFlag interface {
	cli.DocGenerationFlag
	cli.CategorizableFlag
}

// flagRow returns a flag's line in a Markdown table, without the last cell.
func flagRow(f describedFlag) string {
	names, meaning, _ := strings.Cut(f.String(), "\t")
	return fmt.Sprintf("| `%s` | %s |", names, strings.ReplaceAll(meaning, "|", `\|`))
}

// reference lists the commands, and then each flag once with the commands that take it.
func reference() string {
	text := "# Commands and flags\n\n<!-- Written by: go test ./cmd/rnamf -run Reference -update -->\n\n" +
		"`rnamf COMMAND --help` lists the flags of one command. " +
		"The exit status is 0 for success, 2 for a fault in the input or the command line, and 1 for anything else.\n"
	var categories []string
	rowsOf, takenBy := map[string][]string{}, map[string][]string{}
	for _, c := range commandPaths("", &cli.Command{Subcommands: (&session{}).commands()})[1:] {
		if len(c.Subcommands) > 0 {
			continue
		}
		_, examples, _ := strings.Cut(c.Description, ":\n")
		text += fmt.Sprintf("\n**`%s`**: %s.\n\n```\n%s\n```\n", strings.TrimSpace("rnamf"+c.path+" "+c.ArgsUsage), c.Usage,
			strings.ReplaceAll("\n"+examples, "\n  ", "\n")[1:])
		for _, f := range c.Flags {
			category, row := f.(describedFlag).GetCategory(), flagRow(f.(describedFlag))
			if !slices.Contains(categories, category) {
				categories = append(categories, category)
			}
			if takenBy[row] == nil {
				rowsOf[category] = append(rowsOf[category], row)
			}
			takenBy[row] = append(takenBy[row], c.path[1:])
		}
	}
	for _, category := range categories {
		text += "\n## " + category + "\n\n| flag | meaning | commands |\n|---|---|---|\n"
		for _, row := range rowsOf[category] {
			text += row + " " + strings.Join(takenBy[row], ", ") + " |\n"
		}
	}
	return text
}

func TestReferenceMatchesTheCommands(t *testing.T) {
	const path = "../../docs/commands.md"
	if *update {
		write(t, path, reference())
	}
	if read(t, path) != reference() {
		t.Error("docs/commands.md is out of date; run go test ./cmd/rnamf -run Reference -update")
	}
}
