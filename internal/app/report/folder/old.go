package folder

import (
	"encoding/json"
	"fmt"
	"regexp"
	"slices"

	"rnamf/internal/app/report"
	"rnamf/internal/findings"
)

// isNowANote matches what those releases warned of, though they had only made up for an absent input.
var isNowANote = regexp.MustCompile(`^(No (tree|structure) was given|The parameters are the yu-thorne defaults)`).MatchString

// completeOldSummary works out what releases up to 0.3 did not write: the command, and the pairs at the ends of each helix.
func (f *Folder) completeOldSummary(data []byte) error {
	var has struct {
		Tested    *int                  `json:"pairs_tested"`
		SurePairs *int                  `json:"sure_pairs"`
		Splits    *findings.SplitCounts `json:"splits"`
		Likeliest *int                  `json:"likeliest_tree"`
	}
	if err := json.Unmarshal(data, &has); err != nil {
		return err
	}
	switch {
	case has.Tested != nil:
		f.Command = report.CommandSupport
	case has.SurePairs != nil:
		f.Command = report.CommandFold
	case has.Splits != nil:
		f.Command = report.CommandTree
	case has.Likeliest != nil:
		f.Command = report.CommandCompareTrees
	case f.Structure != "":
		f.Command = report.CommandInfer // or fit or compare, which are read alike
	}
	f.Warnings = slices.DeleteFunc(f.Warnings, isNowANote)
	for i, h := range f.Helices {
		var outer, inner [2]int
		if _, err := fmt.Sscanf(h.Name, "helix %d-%d/%d-%d", &outer[0], &inner[0], &inner[1], &outer[1]); err == nil {
			f.Helices[i].Pairs = [][2]int{outer, inner}
		}
	}
	return nil
}
