package main

import (
	"context"
	"errors"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/internal/app/report/figure"
	"rnamf/internal/app/report/terminal"
)

func (s *session) draw() *cli.Command {
	kind := choice(question, "figure", "`WHAT` to draw", string(figure.OfStructure), string(figure.OfTree), string(figure.OfAncestor))
	kind.DefaultText = "structure, or tree for a folder of tree"
	return &cli.Command{
		Name:      "draw",
		Usage:     "print the consensus structure, the tree or an ancestor as SVG, from a folder of results",
		ArgsUsage: "DIR",
		Description: "Examples:\n  rnamf draw stem18-out --figure tree --width 85 > tree.svg\n" +
			"  rnamf draw stem18-out --figure ancestor --of coli,Vibrio > ancestor.svg",
		Flags: []cli.Flag{
			kind,
			text(question, "of", "the ancestor of these tips, or the tree of their clade; `NAMES` have commas between"),
			text(question, "domain", "only this `PART` of a molecule: a stem such as P3 with all that it encloses, or columns such as 20-180"),
			geneFlag(),
			number(outputs, "width", "make the figure `MM` millimetres wide, or as much wider as letters of 6 points need",
				span[float64]{170, 40, 5000, ""}),
			text(outputs, "colour", "`WHAT` the colours show, such as none, substitutions or changes; a wrong one lists all", "color"),
			choice(outputs, "labels", "`WHAT` to write at the tips of a tree", "species", "both", "names"),
			text(outputs, "nodes", "`WHAT` to write at its nodes: supports, which is the default, or names, indels or none"),
			quietToggle(),
		},
		Action: s.runDraw,
	}
}

// checkDrawFlags refuses those that a figure would take no notice of.
func checkDrawFlags(c *cli.Context, kind figure.Kind) error {
	for _, flag := range []struct {
		name  string
		kinds []figure.Kind
	}{
		{"of", []figure.Kind{figure.OfAncestor, figure.OfTree}},
		{"domain", []figure.Kind{figure.OfStructure, figure.OfAncestor}},
		{"labels", []figure.Kind{figure.OfTree}},
		{"nodes", []figure.Kind{figure.OfTree}},
	} {
		if c.IsSet(flag.name) && !slices.Contains(flag.kinds, kind) {
			return usagef("--%s does not apply to the %s; leave it out, or pass --figure %s", flag.name, kind, flag.kinds[0])
		}
	}
	return nil
}

func (s *session) runDraw(c *cli.Context) error {
	if err := s.begin(c, nil, "the folder of results"); err != nil {
		return err
	}
	dir, kind := os.DirFS(c.Args().First()), figure.Kind(c.String("figure"))
	if !c.IsSet("figure") {
		kind = terminal.UsualFigure(dir)
	}
	if err := checkDrawFlags(c, kind); err != nil {
		return err
	}
	drawn, err := terminal.FolderFigure(c.Context, dir, terminal.Wish{
		Request: figure.Request{
			Kind: kind, Colours: c.String("colour"), Notes: c.String("nodes"), Labels: c.String("labels"), Width: c.Float64("width"),
		},
		Of: c.String("of"), Gene: c.String("gene"), Domain: c.String("domain"),
	})
	if errors.Is(err, context.Canceled) {
		return err
	}
	if err != nil {
		return usagef("%s: %w", c.Args().First(), err)
	}
	return s.answer(drawn.Warnings, drawn.Notes, drawn.SVG)
}
