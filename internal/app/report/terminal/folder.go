package terminal

import (
	"cmp"
	"errors"
	"io/fs"
	"slices"
	"strings"

	"rnamf/internal/app/report"
	"rnamf/internal/app/report/folder"
	"rnamf/internal/format/textio"
	"rnamf/internal/prose"
)

// FolderText returns the report of one branch or one clade from a folder of results, as far as its files allow.
// With neither it gives the findings, the statistics and the branches with most change, or what align, support, fold or tree found.
func FolderText(dir fs.FS, branch, clade string) (string, error) {
	f, err := folder.Open(dir)
	if err != nil {
		return "", err
	}
	var text string
	switch {
	case !f.Command.HasAncestors() && branch+clade != "":
		return "", errors.New("this is a folder of align, support, fold or tree, which has no changes on branches; leave out --branch and --clade")
	case f.Command == report.CommandAlign:
		text = lines(prose.TextsOf(prose.AlignmentSize(f.Alignment)))
	case f.Command == report.CommandSupport:
		text = storedText(f) + supportText(f)
	case f.Command == report.CommandFold:
		text = storedText(f) + foldText(f)
	case f.Command == report.CommandTree:
		text = cmp.Or(storedText(f), prose.DescribeSupports(f.Splits)+"\n")
	case f.Command == report.CommandCompareTrees:
		if tested := f.Ranking(); tested != nil {
			text = Ranking(tested)
		}
	case clade != "":
		text = cladeText(f, clade)
	case branch != "":
		text = branchText(f, branch)
	default:
		text = storedText(f)
		if branches, isThere := f.Rows("branches.tsv"); isThere {
			text += "\nBranches with most change (choose one with --branch):\n" + branchTable(branches)
		}
	}
	if err := f.Fault(text != ""); err != nil {
		return "", err
	}
	if branch+clade == "" {
		text += Parts(f.Parts)
	}
	return warningsText(f) + strings.TrimPrefix(text, "\n") + lackingText(f), nil
}

// storedText is empty for a folder of a release before 0.4.
func storedText(f *folder.Folder) string {
	if f.Findings == nil {
		return ""
	}
	return inFull(f.Findings, f.Details)
}

func supportText(f *folder.Folder) (text string) {
	if helices, _ := f.Rows("support_helices.tsv"); len(helices) > 0 {
		header := []string{"short_name", "helix", "pairs", "supported_pairs", "e_value", "verdict"}
		if helices[0].Text("short_name") == "" { // before release 0.4
			header = header[1:]
		}
		text = evidenceTable("Helices", "support_helices.tsv", helices, header...)
	}
	if pairs, isThere := f.Rows("support.tsv"); isThere {
		text += evidenceTable("Pairs", "support.tsv", pairs, "site5", "site3", "annotated", "e_value", "verdict")
	}
	return text
}

func foldText(f *folder.Folder) string {
	pairs, isThere := f.Rows("fold.tsv")
	if !isThere {
		return ""
	}
	slices.SortStableFunc(pairs, func(a, b folder.Row) int { return cmp.Compare(b.Number("probability"), a.Number("probability")) })
	return "\n" + textio.Printable(f.Structure) + "\n" +
		firstRows("Pairs, the likeliest first", "fold.tsv", pairs, "site5", "site3", "probability", "in_structure")
}

func evidenceTable(title, file string, all []folder.Row, header ...string) string {
	slices.SortStableFunc(all, func(a, b folder.Row) int { return cmp.Compare(a.Number("e_value"), b.Number("e_value")) })
	return firstRows(title+", the best supported first", file, all, header...)
}
