package pairing

import (
	"slices"
	"strings"
	"testing"
)

func TestWhatIsToBeKeptIsRead(t *testing.T) {
	for _, text := range []string{"(x[X).]", ">name\nGACUCAG\n(x[x).]\n", "# wrapped\n<x{x\n>.}"} {
		partners, unpaired, err := ReadKept(text)
		if err != nil || !slices.Equal(partners, []int{4, -1, 6, -1, 0, -1, 2}) || !slices.Equal(unpaired, []int{1, 3}) {
			t.Errorf("%q gives %v, %v and %v", text, partners, unpaired, err)
		}
	}
	for text, want := range map[string]string{
		"..|..": "not supported", "((..)": "never closed", "..<..": "brackets too", "\n..?..": "line 2", ">name\n": "nothing to keep",
	} {
		if _, _, err := ReadKept(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v", text, err)
		}
	}
}

func FuzzReadKept(f *testing.F) {
	f.Add(">name\nGACUCAG\n(x[x).]\n")
	f.Fuzz(func(t *testing.T, text string) {
		partners, unpaired, err := ReadKept(text)
		if err == nil && slices.ContainsFunc(unpaired, func(site int) bool { return partners[site] != Unpaired }) {
			t.Errorf("%v are unpaired in %v", unpaired, partners)
		}
	})
}
