package prose

import (
	"fmt"

	"rnamf/internal/findings"
	"rnamf/internal/format/names"
	"rnamf/internal/format/textio"
	"rnamf/treesearch"
)

// DescribeSupports says in a sentence how sure a tree is.
func DescribeSupports(counts findings.SplitCounts) string {
	if counts.All == 0 {
		return "With fewer than four distinct sequences there is only one unrooted tree, and nothing to support."
	}
	forced := ""
	if counts.Forced > 0 {
		forced = fmt.Sprintf("%d forced by the constraint, ", counts.Forced)
	}
	return fmt.Sprintf("The tree has %s: %s%d with a support of %d or more, and %d doubtful, with under %d.",
		textio.Count(counts.All, "split", "splits"), forced, counts.Sure, findings.SureSupport, counts.Doubtful, findings.DoubtfulSupport)
}

// DescribeCost says what a search's constraint has cost.
func DescribeCost(s *treesearch.Result) string {
	const test = " `rnamf tree --constraint FILE --compare` tests that."
	switch cost := s.Cost.LogLikelihood; {
	case s.MostlyPlaced:
		return fmt.Sprintf("The constraint costs about %.0f in log-likelihood or more, by one sweep of interchanges without it.", cost)
	case cost > 0:
		return fmt.Sprintf("The constraint costs %.2f in log-likelihood.", cost) + test
	}
	return "The constraint costs nothing: no likelier tree was found without it."
}

// PlaceName says where on a constraint a place is.
func PlaceName(p treesearch.Place, constraint *names.Finder) string {
	if p.IsPolytomy {
		return "within the polytomy of " + constraint.Label(p.Node)
	}
	return "beside " + constraint.Label(p.Node)
}

// SearchHeadlines says how sure an estimated tree is, and what any constraint has cost.
func SearchHeadlines(s *findings.Search) []Headline {
	text := DescribeSupports(findings.CountSplits(s.Result.Tree))
	if findings.IsUnrooted(s.Tree) {
		text += " It is unrooted; place a root with --outgroup or --midpoint."
	}
	found := []Headline{{Text: text, Figure: "tree"}}
	if s.Cost != nil {
		found = append(found, Headline{Text: DescribeCost(s.Result), Figure: "tree"})
	}
	return found
}

// SearchDetails says what was read, and what the files hold.
func SearchDetails(s *findings.Search) []string {
	lines := []string{fmt.Sprintf("The data are %s, %d of them distinct, with %s and %s.",
		textio.Count(len(s.Tree.Tips()), "sequence", "sequences"), s.Distinct,
		textio.Count(len(s.Structure), "column", "columns"), textio.Count(len(s.Structure.Pairs()), "pair", "pairs"))}
	if s.Replicates() > 0 {
		lines = append(lines,
			fmt.Sprintf("The supports come from %d bootstrap replicates of whole pairs and loop sites. "+
				"A split that %d%% of them have gets %d.", s.Replicates(), findings.SurePercent(s.Tree, s.Params.Parts != nil), findings.SureSupport),
			fmt.Sprintf("tree.nwk has the best supported splits, which the search scored at %.2f in log-likelihood. "+
				"likeliest.nwk is the best single tree that it met, with %.2f.", s.LogLikelihood, s.Likeliest.LogLikelihood))
	}
	if s.Fit == nil {
		lines = append(lines, "The lengths and the parameters are the search's own, without stacking. `rnamf fit` on this tree refines them.")
	}
	return lines
}
