package main

import (
	"encoding/json"
	"errors"
	"io"
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/internal/load"
	"rnamf/internal/rfam"
)

func (s *session) check() *cli.Command {
	return &cli.Command{
		Name:        "check",
		Usage:       "say what the input files hold, and list every problem in them",
		Description: "Example:\n  rnamf check -a RF00005.sto -t RF00005.seed_tree",
		Flags:       slices.Concat(familyFlags(), partsFlags(), []cli.Flag{paramsFlag(), toggle(outputs, "json", "print JSON")}),
		Action: func(c *cli.Context) error {
			if err := s.begin(c, nil); err != nil {
				return err
			}
			var joinInserts *float64
			if c.String("params") == "" {
				joinInserts = new(rfam.JoinInserts) // to count the helices as fit does
			}
			parts, params, err := s.readParts(c, joinInserts)
			contents := parts.Contents()
			if contents.IsEmpty() && err == nil && c.String("params") == "" {
				return usagef("nothing to check; give --tree, --alignment or --structure")
			}
			if err == nil && parts.Alignment != nil {
				err = params.Cover(parts.Parts)
			}
			err = errors.Join(err, parts.Review())
			var printErr error
			if c.Bool("json") {
				printErr = json.NewEncoder(s.stdout).Encode(struct {
					load.Contents
					Warnings []string `json:"warnings,omitempty"`
					Notes    []string `json:"notes,omitempty"`
				}{contents, s.log.Warnings, s.log.Notes})
			} else {
				_, printErr = io.WriteString(s.stdout, contents.String())
			}
			s.note(s.log.Notes)
			s.warn(s.log.Warnings)
			return errors.Join(asUsage(err), printErr)
		},
	}
}
