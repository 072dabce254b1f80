package report

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"rnamf/internal/app/outdir"
)

// Output is the user's choices about the files.
type Output struct {
	GuardNames bool     // against spreadsheets
	Gzip       bool     // the tables
	Only, Skip []string // names of files
}

// PageName is the file of the page.
const PageName = "report.html"

// PageDataTag stands before the data in a page, which are JSON.
const PageDataTag = `<script id="data" type="application/json">`

// PartsName is the table of the parts, from any command that is given some.
const PartsName = "parts.tsv"

// RivalsName is the two trees by which a constraint is tested.
const RivalsName = "rivals.nwk"

const genePagePrefix = "report-"

var notInFileNames = regexp.MustCompile(`[^A-Za-z0-9_-]+`)

// GenePageName returns the file of a gene's page. Its number keeps apart names that a file system would not.
func GenePageName(index int, gene string) string {
	const longest = 40
	plain := notInFileNames.ReplaceAllString(gene, "_")
	return fmt.Sprintf("%s%d-%s.html", genePagePrefix, index+1, plain[:min(longest, len(plain))])
}

// The files that each command writes, but for the summary.
var (
	SupportFileNames = []string{PageName, "support.tsv", "support_helices.tsv", "tree.nwk"}
	// PredictionFileNames come on top of those, from any command that predicts a structure.
	PredictionFileNames = []string{"fold.tsv", "structure.dbn", "structure.sto"}
	// AlignmentFileNames do so from any that aligns the sequences.
	AlignmentFileNames = []string{"alignment.fasta", "alignment.sto"}
	// ConstraintFileNames do so from any that searches for a tree under one.
	ConstraintFileNames = []string{"placements.tsv", "unconstrained.nwk"}
	AlignFileNames      = []string{PageName, "structure.dbn"}
	SimulationFileNames = []string{"alignment.fasta", "ancestors.fasta", "history.tsv", "params.json", "structure.dbn", "tree.nwk"}
	NetworkFitFileNames = []string{"network.json", "statistics.tsv"}
)

// FamilyFileNames returns those of infer, fit or compare.
func FamilyFileNames(command Command, hasDraws bool) []string {
	names := []string{
		"ancestors.fasta", "ancestors.sto", "ancestors.tsv", "ancestral.state", "ancestral_gaps.tsv", "branches.tsv", "helices.tsv",
		"helix_branches.tsv", "imputed.tsv", "indels.tsv", "marginals.tsv", "pair_changes.tsv", "pair_states.tsv", "pairs.tsv",
		"params.json", PageName, "statistics.tsv", "tips.fasta", "tree.nexus", "tree.nwk",
	}
	switch command {
	case CommandFit:
		names = append(names, "models.tsv")
	case CommandCompare:
		names = append(names, "comparison.tsv")
	}
	if hasDraws {
		names = append(names, "draws_ancestors.tsv", "draws_history.tsv")
	}
	return names
}

// FoldFileNames returns those of fold.
func FoldFileNames(hasStructure, isNumbered bool) []string {
	names := append([]string{PageName}, PredictionFileNames...)
	if hasStructure {
		names = append(names, "fold_comparison.tsv")
	}
	if isNumbered {
		names = append(names, "sequence.dbn")
	}
	return names
}

// TreeFileNames returns those of tree.
func TreeFileNames(compares, hasReplicates bool) []string {
	names := []string{"likeliest.nwk", "params.json", PageName, "tree.nexus", "tree.nwk"}
	if compares {
		names = []string{"trees.tsv"}
	}
	if hasReplicates {
		names = append(names, "replicates.nwk")
	}
	return names
}

// NetworkFileNames returns those of ctbn infer.
func NetworkFileNames(hasDraws bool) []string {
	names := []string{"marginals.tsv", "statistics.tsv", "tree.nwk"}
	if hasDraws {
		names = append(names, "draws_history.tsv", "draws_states.tsv")
	}
	return names
}

// Check refuses a wish for a file that is not among those of this run. It is harmless to skip another command's.
func (o Output) Check(files []string) error {
	ofAnyCommand := slices.Concat(SupportFileNames, AlignmentFileNames, FoldFileNames(true, true), SimulationFileNames,
		NetworkFitFileNames, NetworkFileNames(true), TreeFileNames(false, true), TreeFileNames(true, false),
		FamilyFileNames(CommandFit, true), FamilyFileNames(CommandCompare, true), ConstraintFileNames, []string{PartsName, RivalsName})
	for _, name := range slices.Concat(o.Only, o.Skip) {
		known := ofAnyCommand
		if slices.Contains(o.Only, name) {
			known = files
		}
		if name != outdir.Summary && !slices.Contains(known, name) {
			return fmt.Errorf("this run writes no file called %q; choose from %s", name, strings.Join(files, ", "))
		}
	}
	return nil
}

// Writes reports whether a file is wanted. The pages of genes go with that of the whole.
func (o Output) Writes(name string) bool {
	if strings.HasPrefix(name, genePagePrefix) {
		name = PageName
	}
	return (len(o.Only) == 0 || slices.Contains(o.Only, name)) && !slices.Contains(o.Skip, name)
}
