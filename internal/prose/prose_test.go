package prose

import (
	"testing"
)

func TestAPairIsNamedByItsColumnsAndThenByOneSequence(t *testing.T) {
	if got := (Numbering{}).pairName(1, 4) + "; " + NumberBy("a", []byte("-GA--C")).pairName(1, 4); got != "2–5; 2–5 [1–gap]" {
		t.Errorf("the names are %s", got)
	}
}
