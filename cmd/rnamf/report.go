package main

import (
	"io"
	"os"

	"github.com/urfave/cli/v2"

	"rnamf/internal/app/report"
)

func (s *session) report() *cli.Command {
	return &cli.Command{
		Name:        "report",
		Usage:       "print what happened on one branch, or the evidence for pairs, from a folder of results",
		ArgsUsage:   "DIR",
		Description: "Example:\n  rnamf report stem18-out --branch Escherichia_coli",
		Flags:       []cli.Flag{text("", "branch", "the `NAME` of the branch's tipward node; without it, list the branches with most change")},
		Action: func(c *cli.Context) error {
			if err := s.begin(c, nil, "the folder of results"); err != nil {
				return err
			}
			text, err := report.FolderText(os.DirFS(c.Args().First()), c.String("branch"))
			if err != nil {
				return usagef("%s: %w", c.Args().First(), err)
			}
			_, err = io.WriteString(s.stdout, text)
			return err
		},
	}
}
