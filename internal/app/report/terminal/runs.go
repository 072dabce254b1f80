package terminal

import (
	"fmt"
	"strconv"

	"rnamf/branching"
	"rnamf/internal/app/report"
	"rnamf/internal/findings"
	"rnamf/internal/format/names"
	"rnamf/internal/format/textio"
	"rnamf/internal/prose"
)

// Family returns the main findings of an inference, or else all of them and the figures behind them.
func Family(r *prose.Family, isVerbose bool) string {
	text := lines(r.Brief())
	if isVerbose {
		text = inFull(prose.TextsOf(r.Headlines()), r.AllDetails())
	}
	if c := r.Comparison; c != nil {
		text += fmt.Sprintf("Mean field took %.3g s and Gibbs %.3g s.\n", c.MeanFieldTime.Seconds(), c.GibbsTime.Seconds())
	}
	return text
}

// Ranking returns the table of the trees that were tested.
func Ranking(c *findings.Ranking) string {
	best := c.Best()
	rows := [][]string{{"tree", "log-likelihood", "behind", "bootstrap", "p (SH)", "p (AU)", ""}}
	for k, r := range c.Rivals[:min(rowsShown, len(c.Rivals))] {
		verdict := ""
		if r.AU < findings.RejectedBelow {
			verdict = "rejected"
		}
		behind := c.Rivals[best].LogLikelihood - r.LogLikelihood
		rows = append(rows, []string{
			strconv.Itoa(k + 1), fmt.Sprintf("%.2f", r.LogLikelihood), fmt.Sprintf("%.2f", behind),
			fmt.Sprintf("%.4f", r.Bootstrap), fmt.Sprintf("%.4f", r.SH), fmt.Sprintf("%.4f", r.AU), verdict,
		})
	}
	if c.Search != nil {
		rows[1][0] = "unconstrained"
		rows[2][0] = "constrained"
		return constraintVerdict(c) + "\n\n" + columns(rows) + "The tests resample whole pairs and loop sites.\n"
	}
	return fmt.Sprintf("Tree %d is the likeliest. The AU test rejects %d of the %d trees at the level of %g.\n",
		best+1, len(c.Rejected()), len(c.Rivals), findings.RejectedBelow) +
		heading("Trees, in the order of the file", len(c.Rivals), "trees.tsv") + columns(rows) +
		"The tests resample whole pairs and loop sites. They hold for trees that were chosen without a look at these data.\n"
}

func constraintVerdict(c *findings.Ranking) string {
	verdict := "does not reject"
	if c.Rivals[1].AU < findings.RejectedBelow {
		verdict = "rejects"
	}
	return fmt.Sprintf("The AU test %s the constraint at the level of %g.", verdict, findings.RejectedBelow)
}

// Parts returns their table, or nothing if there are none.
func Parts(parts findings.Parts) string {
	if parts == nil {
		return ""
	}
	return heading("Parts", len(parts), report.PartsName) + columns(prose.PartsTable(parts[:min(rowsShown, len(parts))]))
}

// Network says how a general network was solved.
func Network(r *findings.Network) string {
	text := fmt.Sprintf("The network has %s, on %s.\n%s\n",
		textio.Count(len(r.Network.Components), "component", "components"),
		textio.Count(len(r.Tree.Nodes)-1, "branch", "branches"), prose.DescribeOutcome(r.Outcome()))
	if blocks := r.Blocks(); len(blocks) > 0 {
		text += fmt.Sprintf("Components are grouped in %s; summary.json lists them.\n", textio.Count(len(blocks), "block", "blocks"))
	}
	return text
}

// NetworkFit says how a general network was fitted.
func NetworkFit(r *findings.NetworkFit) string {
	what := "exact log-likelihood"
	if r.Kind == branching.LowerBound {
		what = "lower bound on the log-likelihood"
	}
	return fmt.Sprintf("EM fitted %s to %s in %s.\nThe %s rose from %.4f to %.4f.\n",
		textio.Count(r.FreeParameters, "rate", "rates"), textio.Count(len(r.Input.Cases), "case", "cases"),
		textio.Count(len(r.LogLikelihoods), "iteration", "iterations"), what, r.LogLikelihoods[0], *r.Outcome().LogLikelihood)
}

// briefOrFull adds the details to some findings if they are asked for, and else only those that a reader must not miss.
func briefOrFull(found []prose.Headline, details []string, isVerbose bool, caveats ...string) string {
	if isVerbose {
		return inFull(prose.TextsOf(found), details)
	}
	return lines(append(prose.TextsOf(found), caveats...))
}

// Alignment returns the findings of an alignment.
func Alignment(a *findings.Alignment, isVerbose bool) string {
	return briefOrFull(prose.AlignmentHeadlines(a), prose.AlignmentDetails(), isVerbose)
}

// Fold returns the findings of a prediction.
func Fold(f *prose.Fold, isVerbose bool) string {
	return briefOrFull(f.Headlines(), f.Details(), isVerbose, prose.FoldIsNoTest)
}

// Support returns the findings of a test of pairs.
func Support(s *prose.Support, isVerbose bool) string {
	return briefOrFull(s.Headlines(), s.Details(), isVerbose, prose.SupportMayBeCircular)
}

// Search says how sure an estimated tree is.
func Search(s *findings.Search, isVerbose bool) string {
	return briefOrFull(prose.SearchHeadlines(s), prose.SearchDetails(s), isVerbose) + placements(s)
}

// placements gives the likeliest place of each sequence that a constraint lacks.
func placements(s *findings.Search) string {
	if s.Placements == nil {
		return ""
	}
	rows, finder := [][]string{{"sequence", "weight", "likeliest place"}}, names.Nodes(s.Constraint)
	for _, p := range s.Placements[:min(rowsShown, len(s.Placements))] {
		best := p.Places[0]
		rows = append(rows, []string{textio.Printable(p.Sequence), fmt.Sprintf("%.2f", best.Weight), prose.PlaceName(best, finder)})
	}
	return heading("Sequences that the constraint lacks", len(s.Placements), "placements.tsv") + columns(rows)
}
