package prose

import "slices"

// GuidedFile is one of the results, with what it is for.
type GuidedFile struct {
	File    string `json:"file"`
	Purpose string `json:"purpose"`
}

// wanted are the files that most readers come for.
var wanted = []GuidedFile{
	{"ancestors.fasta", "the likeliest ancestors, aligned"},
	{"tree.nwk", "the tree"},
	{"tree.nexus", "with its supports, for FigTree"},
	{"alignment.fasta", "the alignment"},
	{"structure.dbn", "the structure, in brackets"},
	{"helices.tsv", "how fast each helix changes"},
	{"branches.tsv", "the changes on each branch"},
	{"support.tsv", "the evidence for each pair"},
	{"placements.tsv", "where each new sequence goes"},
}

// Guide picks those among a folder's files.
func Guide(files []string) (guide []GuidedFile) {
	for _, w := range wanted {
		for _, name := range []string{w.File, w.File + ".gz"} {
			if slices.Contains(files, name) {
				guide = append(guide, GuidedFile{name, w.Purpose})
			}
		}
	}
	return guide
}
