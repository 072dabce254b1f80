package prose

import (
	"fmt"

	"rnamf/internal/findings"
	"rnamf/internal/format/textio"
)

func columnsOf(sum findings.AlignmentSummary) string {
	return fmt.Sprintf("%s, %d of them doubtful", textio.Count(sum.Columns, "column", "columns"), sum.Doubtful)
}

// Aligned is the note of a job that goes on with an alignment of its own.
func Aligned(sum findings.AlignmentSummary, wasAsked bool) string {
	opening := "The sequences were not aligned, so they are aligned here"
	if wasAsked {
		opening = "The sequences are aligned afresh"
	}
	return opening + ", in " + columnsOf(sum) + "."
}

// SeemsBare is the warning about rows of one length that the aligner would shift against each other.
const SeemsBare = "The sequences have no gaps and are of one length, so they are taken as aligned, but they do not seem to be. " +
	"Pass --realign."

// mostlyUnsure is the share of right matches under which a whole alignment is called into doubt.
const mostlyUnsure = 0.5

// AlignmentDoubts says what was odd about the sequences.
func AlignmentDoubts(sum findings.AlignmentSummary) (doubts []string) {
	if len(sum.Turned) > 0 {
		doubts = append(doubts, "Some sequences are on the other strand from the rest, so their reverse complement is aligned."+
			textio.Listed("Rows", sum.Turned))
	}
	if len(sum.Unrelated) > 0 {
		doubts = append(doubts, "Some sequences show no sign of being homologous with the rest. They are aligned all the same, "+
			"so check them or remove them."+textio.Listed("Rows", sum.Unrelated))
	}
	if sum.ShareRight < mostlyUnsure {
		doubts = append(doubts, "Most of the alignment is a guess: under half of its matches are expected to be right. "+
			"Check that the sequences are one family, or add some that lie between them.")
	}
	return doubts
}

// AlignmentSize says how large an alignment is, and how sure.
func AlignmentSize(sum findings.AlignmentSummary) []Headline {
	size := fmt.Sprintf("The %d sequences are aligned in %s.", sum.Sequences, columnsOf(sum))
	if sum.Added > 0 {
		size = fmt.Sprintf("With %s added to its %d, the alignment has %s.",
			textio.Count(sum.Added, "sequence", "sequences"), sum.Sequences-sum.Added, columnsOf(sum))
	}
	return []Headline{
		{Text: size, Figure: "alignment"},
		{Text: fmt.Sprintf("About %.0f%% of the matches between bases are expected to be right.", 100*sum.ShareRight), Figure: "rows"},
	}
}

// AlignmentHeadlines returns the few findings of an alignment that was asked for.
func AlignmentHeadlines(a *findings.Alignment) []Headline {
	found := AlignmentSize(findings.SummarizeAlignment(a.Result))
	switch {
	case a.Prediction != nil:
		found = append(found, Headline{Text: "The predicted structure has " + sizeOf(a.Prediction) + ".", Figure: "alignment"})
	case a.Structure != nil:
		text := "The given structure has " + textio.Count(len(a.Structure.Pairs()), "pair", "pairs") + " in these columns."
		found = append(found, Headline{Text: text, Figure: "alignment"})
	}
	return found
}

// AlignmentDetails says what its numbers mean.
func AlignmentDetails() []string {
	return []string{
		"A base's confidence is the share of the other bases in its column that it is expected to be homologous with.",
		fmt.Sprintf("A column's is the mean of its bases', and it is doubtful under %g.", findings.DoubtfulColumn),
	}
}
