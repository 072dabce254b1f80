package report

import (
	"fmt"
	"strconv"

	"rnamf/internal/app/outdir"
	"rnamf/treesearch"
)

// Contest is a run of rnamf tree --compare.
type Contest struct {
	Record
	*treesearch.Comparison
	Prediction *Prediction // of the structure, if none was given
}

// rejectedBelow is the level of the AU test.
const rejectedBelow = 0.05

func (c *Contest) best() (index int) {
	for k, r := range c.Rivals {
		if r.LogLikelihood > c.Rivals[index].LogLikelihood {
			index = k
		}
	}
	return index
}

// rejected counts trees from 1.
func (c *Contest) rejected() []int {
	numbers := []int{}
	for k, r := range c.Rivals {
		if r.AU < rejectedBelow {
			numbers = append(numbers, k+1)
		}
	}
	return numbers
}

// Text returns the findings for the terminal.
func (c *Contest) Text() string {
	best := c.best()
	rows := [][]string{{"tree", "log-likelihood", "behind", "bootstrap", "p (SH)", "p (AU)", ""}}
	for k, r := range c.Rivals[:min(rowsShown, len(c.Rivals))] {
		verdict := ""
		if r.AU < rejectedBelow {
			verdict = "rejected"
		}
		behind := c.Rivals[best].LogLikelihood - r.LogLikelihood
		rows = append(rows, []string{
			strconv.Itoa(k + 1), fmt.Sprintf("%.2f", r.LogLikelihood), fmt.Sprintf("%.2f", behind),
			fmt.Sprintf("%.4f", r.Bootstrap), fmt.Sprintf("%.4f", r.SH), fmt.Sprintf("%.4f", r.AU), verdict,
		})
	}
	return fmt.Sprintf("Tree %d is the likeliest. The AU test rejects %d of the %d trees at the level of %g.\n",
		best+1, len(c.rejected()), len(c.Rivals), rejectedBelow) +
		heading("Trees, in the order of the file", len(c.Rivals), "trees.tsv") + columns(rows) +
		"The tests resample whole pairs and loop sites. They hold for trees that were chosen without a look at these data.\n"
}

type contestSummary struct {
	Converged bool               `json:"converged"`
	Trees     int                `json:"trees"`
	Likeliest int                `json:"likeliest_tree"`
	Rejected  []int              `json:"rejected_trees"`
	Predicted *predictionSummary `json:"predicted_structure,omitempty"`
	Record
}

// Files returns every file of the run.
func (c *Contest) Files() outdir.Results {
	best := c.best()
	table := tableFile("trees.tsv", "tree log_likelihood behind bootstrap p_sh p_au", func(t *table) {
		for k, r := range c.Rivals {
			t.whole(k+1).digits(r.LogLikelihood, 10).number(c.Rivals[best].LogLikelihood - r.LogLikelihood)
			t.digits(r.Bootstrap, 4).digits(r.SH, 4).digits(r.AU, 4).end()
		}
	})
	return withSummary(append(c.Prediction.files(c.Numbering), table), &c.Record, func() contestSummary {
		return contestSummary{c.Converged, len(c.Rivals), best + 1, c.rejected(), c.Prediction.summary(), c.Record}
	})
}
