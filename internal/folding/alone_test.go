package folding

import "testing"

func TestOneSequenceFoldsWithinItsSpan(t *testing.T) {
	const hairpin = "NNAGGCGCAGCAAAAGCUGCGCCA" // its outer pair is 3–22
	var job Job
	for span, isFound := range map[int]bool{30: true, 15: false} {
		pairs, err := job.FoldAlone(t.Context(), Learned().Nested, []byte(hairpin), span)
		outer := 0.0
		for _, p := range pairs {
			if p.Five == 3 && p.Three == 22 {
				outer = p.Probability
			}
		}
		if err != nil || len(pairs) == 0 || outer > 0.5 != isFound {
			t.Errorf("a span of %d gives %v: %v", span, pairs, err)
		}
	}
}
