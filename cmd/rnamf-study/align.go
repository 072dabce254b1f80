package main

import (
	"log"
	"os"
	"slices"

	"github.com/urfave/cli/v2"

	"rnamf/internal/folding"
	"rnamf/internal/learning/alignscores"
	"rnamf/internal/learning/foldscores"
	"rnamf/rnamodel"
)

func logStatus(status string) { log.Print(status) }

// learnToFoldAlone learns from single rows of each family.
func learnToFoldAlone(c *cli.Context, families []seed) folding.Weights {
	const rowsEach, longest = 4, 400
	var examples []foldscores.Example
	for _, s := range families {
		if len(s.structure.Pairs()) < leastFoldPairs || s.length() > longest {
			continue
		}
		weight := 0.15
		if s.isPublished {
			weight = 0.6
		}
		for _, row := range s.first(rowsEach) {
			own := rnamodel.Structure(withoutMismatches(s.structure, row)).OfRow(row)
			examples = append(examples, foldscores.Example{Rows: [][]byte{ungapped(row)}, Truths: [][]int{own}, Weight: weight})
		}
	}
	schedule := foldscores.Schedule{Passes: 8, Rate: 0.01, Decay: 0.05}
	return must(foldscores.Learn(c.Context, examples, 1, schedule, foldscores.Schedule{}, logStatus)).Nested[0]
}

func learnAlign(c *cli.Context) error {
	families := seeds(c)
	if c.Bool("hold-out") {
		families = slices.DeleteFunc(families, seed.isHeldOut)
	}
	var examples []alignscores.Example
	for _, s := range families {
		examples = append(examples, s.teaching()...)
	}
	log.Printf("learning from %d families", len(families))
	first := alignscores.Schedule{Steps: 5000, Rate: 0.01, Decay: 0.02}
	later := alignscores.Schedule{Steps: 14000, Rate: 0.008, Decay: 0.005}
	m := must(alignscores.Learn(c.Context, examples, learnToFoldAlone(c, families), first, later, logStatus))
	check(alignscores.Calibrate(c.Context, m, calibrating(families)))
	return os.WriteFile(c.String("out"), m.Encode(), 0o666)
}

// calibrating returns the families that have enough doubt to learn it from.
func calibrating(families []seed) (references [][][]byte) {
	const mostRows, longest, near = 80, 400, 0.85
	for _, s := range families {
		if rows := s.first(mostRows); len(rows) > 1 && s.length() <= longest && meanIdentity(rows) <= near {
			references = append(references, rows)
		}
	}
	return references
}
