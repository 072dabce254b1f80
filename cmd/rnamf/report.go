package main

import (
	"io"
	"os"

	"rnamf/internal/app/report/terminal"

	"github.com/urfave/cli/v2"
)

func (s *session) report() *cli.Command {
	return &cli.Command{
		Name:      "report",
		Usage:     "print the findings and statistics of a folder of results, or what happened on a branch or in a clade",
		ArgsUsage: "DIR",
		Description: "Examples:\n  rnamf report stem18-out\n  rnamf report stem18-out --branch coli\n" +
			"  rnamf report stem18-out --clade coli,Pseudomonas",
		Flags: []cli.Flag{
			text(question, "branch", "the `NAME` of the branch's tipward node"),
			text(question, "clade", "the smallest clade with these tips, or that of a node; `NAMES` have commas between"),
		},
		Action: func(c *cli.Context) error {
			if err := s.begin(c, nil, "the folder of results"); err != nil {
				return err
			}
			if c.IsSet("branch") && c.IsSet("clade") {
				return usagef("--branch and --clade are two reports; give one")
			}
			text, err := terminal.FolderText(os.DirFS(c.Args().First()), c.String("branch"), c.String("clade"))
			if err != nil {
				return usagef("%s: %w", c.Args().First(), err)
			}
			_, err = io.WriteString(s.stdout, text)
			return err
		},
	}
}
