package main

import (
	"os"

	"rnamf/internal/app/report/terminal"

	"github.com/urfave/cli/v2"
)

func (s *session) ancestor() *cli.Command {
	of := text(question, "of", "the last common ancestor of these tips, or a node; `NAMES` have commas between")
	of.Value = "root"
	return &cli.Command{
		Name:      "ancestor",
		Usage:     "print an ancestor and a plausible alternative as FASTA, from a folder of results, and say how sure it is",
		ArgsUsage: "DIR",
		Description: "Examples:\n  rnamf ancestor stem18-out --of coli,Vibrio,Pseudomonas --dna\n" +
			"  rnamf ancestor stem18-out --of root",
		Flags: []cli.Flag{
			of, geneFlag(),
			toggle(question, "dna", "write T for U"), toggle(question, "all", "list every doubtful position"), quietToggle(),
		},
		Action: s.runAncestor,
	}
}

func geneFlag() cli.Flag {
	return text(question, "gene", "only the gene of this `NAME`, after a run with --partitions")
}

func (s *session) runAncestor(c *cli.Context) error {
	if err := s.begin(c, nil, "the folder of results"); err != nil {
		return err
	}
	q := terminal.Question{Of: c.String("of"), Gene: c.String("gene"), AsDNA: c.Bool("dna"), ListsAll: c.Bool("all")}
	a, err := terminal.FolderAncestor(os.DirFS(c.Args().First()), q)
	if err != nil {
		return usagef("%s: %w", c.Args().First(), err)
	}
	return s.answer(a.Warnings, a.Reading+"\n", a.FASTA)
}
