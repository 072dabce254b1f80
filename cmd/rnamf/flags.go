package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"rnamf/gibbs"
	"rnamf/internal/load"
	"rnamf/meanfield"
)

const (
	outFlag     = "out"
	forceFlag   = "force"
	threadsFlag = "threads"
	quietFlag   = "quiet"
	verboseFlag = "verbose"
)

// Headings of the help.
const (
	inputs   = "Input"
	model    = "Model"
	genes    = "Several genes"
	outputs  = "Output"
	solver   = "Solver"
	question = "Question"
	chain    = "The Ising chain"
)

func text(category, name, usage string, aliases ...string) *cli.StringFlag {
	return &cli.StringFlag{Category: category, Name: name, Usage: usage, Aliases: aliases, TakesFile: strings.Contains(usage, "`FILE`")}
}

func toggle(category, name, usage string, aliases ...string) cli.Flag {
	return &cli.BoolFlag{Category: category, Name: name, Usage: usage, Aliases: aliases, DisableDefaultText: true}
}

// choice is a flag whose default is its first option.
func choice(category, name, usage string, options ...string) *cli.StringFlag {
	return &cli.StringFlag{Category: category, Name: name, Value: options[0], Usage: usage + ": " + strings.Join(options, " or "),
		Action: func(_ *cli.Context, value string) error {
			if !slices.Contains(options, value) {
				return usagef("--%s is %q, but must be %s", name, value, strings.Join(options, " or "))
			}
			return nil
		}}
}

// span is the default of a number flag and its range. unset words a default that the number does not tell.
type span[T int | float64] struct {
	value, low, high T
	unset            string
}

func (s span[T]) check(name string) func(*cli.Context, T) error {
	return func(_ *cli.Context, value T) error {
		if inRange := value >= s.low && value <= s.high; !inRange { // which NaN is not
			return usagef("--%s is %v, but must be from %v to %v", name, value, s.low, s.high)
		}
		return nil
	}
}

func whole(category, name, usage string, s span[int]) cli.Flag {
	return &cli.IntFlag{Category: category, Name: name, Usage: usage, Value: s.value, DefaultText: s.unset, Action: s.check(name)}
}

func number(category, name, usage string, s span[float64]) cli.Flag {
	return &cli.Float64Flag{Category: category, Name: name, Usage: usage, Value: s.value, DefaultText: s.unset, Action: s.check(name)}
}

func treeAndStructureFlags() []cli.Flag {
	return []cli.Flag{
		text(inputs, "tree", "`FILE` of Newick, NEXUS or an Rfam seed_tree", "t"),
		text(inputs, "structure", "`FILE` of dot-bracket, WUSS, RNAalifold output, CT or BPSEQ", "s"),
		text(inputs, "example", "use the bundled example `NAME`: "+strings.Join(load.Examples(), " or ")),
		whole(inputs, "tree-index", "take tree number `N` of the file", span[int]{0, 1, 1e9, "the first"}),
		text(inputs, "outgroup", "root the tree on the branch to these tips; `NAMES` have commas between"),
		toggle(inputs, "midpoint", "root the tree halfway between its two most distant tips"),
		number(inputs, "scale", "multiply the branch lengths by `X`", span[float64]{0, 1e-15, 1e15, "1"}),
	}
}

func familyFlags() []cli.Flag {
	return append(treeAndStructureFlags(),
		text(inputs, "alignment", "`FILE` of Stockholm, FASTA, PHYLIP, Clustal, NEXUS, MEGA, PHASE or MAF; - is standard input", "a"),
		text(inputs, "family", "take the Stockholm record or NEXUS block with this `ID`, accession or number"),
		text(inputs, "reference", "take the structure of the sequence `NAME`, with or without its gaps"),
		toggle(inputs, "prune", "leave out tips and sequences that have no match"),
		text(inputs, "exclude", "leave out the columns of these `RANGES`, such as 1-20,300-350; sites keep their numbers"))
}

const (
	partitionsFlag = "partitions"
	constraintFlag = "constraint"
)

func partsFlags() []cli.Flag {
	list := func(name, usage string) cli.Flag {
		return &cli.StringSliceFlag{Category: genes, Name: name, Usage: usage}
	}
	return []cli.Flag{
		text(genes, partitionsFlag, "`FILE` of parts as in RAxML or NEXUS, which may be the alignment itself; or a folder of genes"),
		list("unpaired", "these `PARTS` have no pairs; * stands for any text"),
		list("codons", "these `PARTS` code for proteins, and each becomes its three codon positions"),
		list("share", "each of these `GROUPS` of parts has one model, as in 'trn*,12S+16S'"),
	}
}

func treeConstraintFlag() cli.Flag {
	return text(inputs, constraintFlag, "`FILE` of a tree, of any of the tips, whose splits the estimated one must have")
}

func keepFlag() cli.Flag {
	return text(inputs, "keep", "`FILE` with pairs that the predicted structure must have, and x for columns that stay unpaired")
}

// rootlessFlags are those of a command to which neither the root nor the unit of length matters.
func rootlessFlags() []cli.Flag { return without(familyFlags(), "outgroup", "midpoint", "scale") }

func without(flags []cli.Flag, names ...string) []cli.Flag {
	return slices.DeleteFunc(flags, func(f cli.Flag) bool { return slices.Contains(names, f.Names()[0]) })
}

func runFlags() []cli.Flag {
	out := text(outputs, outFlag, "folder `DIR` for the results", "o")
	out.Value = "rnamf-out"
	return []cli.Flag{
		out,
		toggle(outputs, forceFlag, "replace earlier results in the folder"),
		toggle(outputs, "guard-names", "in tables, put an apostrophe before names that a spreadsheet would take for formulas"),
		toggle(outputs, "gzip", "compress the tables, as NAME.gz"),
		&cli.StringSliceFlag{Category: outputs, Name: "only",
			Usage: "write only these `FILES` and summary.json, such as ancestors.fasta,tree.nwk"},
		&cli.StringSliceFlag{Category: outputs, Name: "skip", Usage: "do not write these `FILES`, such as marginals.tsv"},
		quietToggle(), toggle(outputs, verboseFlag, "also print any statistics, as rnamf report does"),
		&cli.Uint64Flag{Category: solver, Name: "seed", Value: 1, Usage: "seed `N` of all random choices"},
		whole(solver, threadsFlag, "use `N` threads; results do not depend on it", span[int]{0, 0, 1024, "all processors"}),
	}
}

func quietToggle() cli.Flag { return toggle(outputs, quietFlag, "print only warnings and errors", "q") }

func toleranceFlag() cli.Flag {
	return number(solver, "tolerance", "error `X` aimed at in the bound, for each component; smaller is more exact",
		span[float64]{meanfield.DefaultTolerance, 1e-14, 1, ""})
}

func meanFieldFlags() []cli.Flag {
	return []cli.Flag{
		toleranceFlag(),
		whole(solver, "max-sweeps", "give up after `N` sweeps of mean field", span[int]{1000, 1, 1e9, ""}),
		whole(solver, "restarts", "try `N` more random starts of mean field, and keep the best bound", span[int]{0, 0, 1e6, ""}),
	}
}

// gibbsFlags words the default of --samples as given, or as its number if that is empty.
func gibbsFlags(usualSamples string) []cli.Flag {
	return append(checkpointFlags(),
		whole(solver, "samples", "keep `N` Gibbs sweeps, over all chains", span[int]{gibbs.DefaultSamples, 4, 1e9, usualSamples}),
		whole(solver, "chains", "run `N` Gibbs chains", span[int]{gibbs.DefaultChains, 1, 256, ""}),
		whole(solver, "burn-in", "drop the first `N` sweeps of each chain", span[int]{0, 1, 1e9, "a tenth of those kept, at least 20"}),
		whole(outputs, "draws", "also write `N` whole histories, drawn from the posterior", span[int]{0, 0, 1e6, ""}))
}

func methodFlags() []cli.Flag {
	return []cli.Flag{
		choice(solver, "method", "`METHOD` of inference", "meanfield", "gibbs", "exact"),
		choice(solver, "start", "`WHERE` Gibbs chains start; meanfield applies to every other chain", "random", "meanfield"),
	}
}

func pointsFlag(value int) cli.Flag {
	return whole(outputs, "points", "give marginals at `N` positions on each branch; N is odd", span[int]{value, 3, 1001, ""})
}

// checkSolverFlags refuses flags that contradict each other. Commands without some of them pass.
func checkSolverFlags(c *cli.Context) error {
	method := c.String("method")
	switch {
	case c.IsSet("points") && c.Int("points")%2 == 0:
		return usagef("--points must be odd, so that the middle of a branch is among them")
	case c.Int("samples") < 4*c.Int("chains"):
		return usagef("--samples must be at least 4 times --chains")
	case c.Int("draws") > c.Int("samples") && (method == "gibbs" || c.IsSet("samples") && method == ""):
		return usagef("--draws cannot be more than --samples")
	case c.Int("draws") > 0 && method == "exact":
		return usagef("--draws needs --method meanfield or --method gibbs")
	}
	return nil
}
