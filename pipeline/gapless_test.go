package pipeline

import (
	"testing"

	"rnamf/align"
	"rnamf/internal/fixture"
	"rnamf/msa"
)

func TestOnlyMatchesAtAnotherPlaceCountAsMoved(t *testing.T) {
	r := &align.Result{
		Alignment:  &msa.Alignment{Sequences: []msa.Sequence{{Bases: []byte("AC-GU")}, {Bases: []byte("ACAG-")}, {Bases: []byte("AC-GU")}}},
		Confidence: [][]float32{{1, 1, 0.25, 1}, {1, 1, 1, 0.5}, {1, 1, 0.75, 1}},
	}
	fixture.Near(t, "the share", shareMoved(r), (0.25+0.5)/12, 1e-12)
}
