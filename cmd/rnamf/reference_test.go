package main

import (
	"flag"
	"fmt"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
)

var update = flag.Bool("update", false, "write docs/commands.md afresh")

// flagRow returns a flag's line in a Markdown table.
func flagRow(f cli.Flag) string {
	names, meaning, _ := strings.Cut(f.String(), "\t")
	names, _, _ = strings.Cut(names, " [ ") // a list, which the help writes twice
	return fmt.Sprintf("| `%s` | %s |\n", names, strings.ReplaceAll(meaning, "|", `\|`))
}

// flagsOf returns a table of those that are new, and sentences that list the others by the command which explains them.
func flagsOf(name string, flags []cli.Flag, explainedUnder map[string]string) (table, others string) {
	var earlier []string
	shared := map[string][]string{}
	for _, f := range flags {
		under, isExplained := explainedUnder[flagRow(f)]
		if !isExplained {
			explainedUnder[flagRow(f)] = name
			table += flagRow(f)
			continue
		}
		if shared[under] == nil {
			earlier = append(earlier, under)
		}
		shared[under] = append(shared[under], "--"+f.Names()[0])
	}
	for _, under := range earlier {
		others += fmt.Sprintf(" Flags as for [%s](#%s): `%s`.", under, strings.ReplaceAll(under, " ", "-"), strings.Join(shared[under], " "))
	}
	if table != "" {
		table = "\n| flag | meaning |\n|---|---|\n" + table
	}
	return table, others
}

// reference has a section for each command.
func reference() string {
	text := "# Commands and flags\n\n<!-- Written by: go test ./cmd/rnamf -run Reference -update -->\n\n" +
		"`rnamf COMMAND --help` explains all the flags of one command. " +
		"The exit status is 0 for success, 2 for a fault in the input or the command line, and 1 for anything else.\n"
	explainedUnder := map[string]string{}
	for _, c := range commandPaths("", &cli.Command{Subcommands: (&session{}).commands()})[1:] {
		if len(c.Subcommands) > 0 {
			continue
		}
		_, examples, _ := strings.Cut(c.Description, ":\n")
		table, others := flagsOf(c.path[1:], c.Flags, explainedUnder)
		text += fmt.Sprintf("\n## %s\n\n%s.%s\n%s\n%s", c.path[1:], strings.ToUpper(c.Usage[:1])+c.Usage[1:], others,
			strings.ReplaceAll("\n"+examples, "\n  ", "\n    "), table)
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
