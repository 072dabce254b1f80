package rnamodel_test

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/rnamodel"
)

func TestPartsThatAlternateAreOneGene(t *testing.T) {
	parts := fixture.Parts(t, 300, `COI_pos1=1-60\3`, `COI_pos2=2-60\3`, "trna=61-100,151-200", "16S=101-150", `COI_pos3=3-60\3`,
		"stems=201-210,220-230", "loops=211-219")
	got := ""
	for _, gene := range parts.Genes() {
		got += fmt.Sprintf("%s %d %d|", gene.Name, len(gene.Parts), len(gene.Sites))
	}
	if got != "COI 3 60|trna 1 90|16S 1 50|stems+loops 2 30|" {
		t.Errorf("the genes are %s", got)
	}
}

func TestBadPartsAreRefusedByName(t *testing.T) {
	s := fixture.Must(rnamodel.ParseStructure("((....))...."))(t)
	for want, parts := range map[string][]string{
		`"a" and "b", from column 8`:      {"a=1-9", "b=8-12"},
		`1–8, between "a" and "b"`:        {"a=1-7", "b=8-12"},
		`2–7, between no part and "a"`:    {"a=1,3-12"},
		`part 2, "a", has no name of its`: {"a=1-8", "a=9-12"},
	} {
		if err := fixture.Parts(t, len(s), parts...).Validate(s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %v", parts, err)
		}
	}
}

func TestAMissingGeneLeavesTheHelicesOfTheOthers(t *testing.T) {
	const before = "ACGUACGUACGUACGUACGUAC"
	d := fixture.OnTips(t, "(a,b,c);", strings.Repeat(".", 22)+"(.(...))"+strings.Repeat(".", 22),
		before+"GAGAAACC"+before, "C"+before[1:]+"--------"+before, "G"+before[1:]+"--------"+before)
	if helices := d.Helices(0.5); len(helices) != 1 {
		t.Fatalf("as one molecule the bulge is an insert, but the helices are %v", helices)
	}
	d.Parts = fixture.Parts(t, len(d.Structure), "x=1-22", "y=23-30", "z=31-52")
	if helices := d.Helices(0.5); len(helices) != 2 || d.Occupancy()[23] != 1 {
		t.Errorf("the helices are %v", helices)
	}
}

func TestAHelixEndsWithItsPart(t *testing.T) {
	d := fixture.OnTips(t, "(a,b);", "(((...)))", "GGGAAACCC", "GCGAAACGC")
	d.Parts = fixture.Parts(t, 9, "outer=1,9", "inner=2-8")
	if helices := d.Helices(0); len(helices) != 2 || len(helices[1]) != 2 {
		t.Errorf("the helices are %v", helices)
	}
}

func TestAPartTakesWhatItLacksFromItsFile(t *testing.T) {
	const text = `{"format_version": 3, "loop": {"rate": 3, "alpha": 0.5}, "parts": [
		{"name": "a", "rate": 2, "loop": {"freqs": [0.1, 0.2, 0.3, 0.4]}}, {"name": "b", "stem": {"s": 0.4}, "loop": {"alpha": null}}]}`
	params := fixture.Must(rnamodel.ReadParams(strings.NewReader(text)))(t)
	a, b := params.Of("a"), params.Of("b")
	if a.Loop.Rate != 6 || a.Stem.Rate != 2 || *a.Loop.Alpha != 0.5 || a.Loop.Freqs[3] != 0.4 || a.Stem.S != 0.2 {
		t.Errorf("a has %+v", a)
	}
	if b.Loop.Rate != 3 || b.Loop.Alpha != nil || b.Loop.Freqs[3] != 0.25 || b.Stem.S != 0.4 || b.Stem.PairCost.Mismatch != 0.8 {
		t.Errorf("b has %+v", b)
	}
	onlyParts := rnamodel.DefaultParams()
	onlyParts.Parts = []rnamodel.PartParams{{Name: "a", Rate: 0.3, Stem: new(fixture.RichParams().Stem), Loop: new(fixture.RichParams().Loop)}}
	for _, p := range []rnamodel.Params{params, onlyParts, fixture.RichParams()} {
		var file bytes.Buffer
		version := fmt.Sprintf(`"format_version": %d`, 2+min(1, len(p.Parts)))
		if p.Write(&file) != nil || !strings.Contains(file.String(), version) || !reflect.DeepEqual(fixture.Must(rnamodel.ReadParams(&file))(t), p) {
			t.Errorf("%+v is not read back from a file with %s", p, version)
		}
	}
	clone := params.Clone()
	clone.Parts[0].Loop.Freqs[0] = 9
	if params.Parts[0].Loop.Freqs[0] != 0.1 {
		t.Error("a clone shares its parts")
	}
}

func TestBadParametersOfPartsAreRefused(t *testing.T) {
	for parts, want := range map[string]string{
		`{"name": "a", "rate": 0}`:              `part "a": its rate`,
		`{"name": "a"}, {"name": "a"}`:          "no name of its own",
		`{"name": "a", "loop": {"alpha": -1}}`:  "loop.alpha is -1",
		`{"name": "a", "loop": {"alpah": 0.5}}`: `unknown field "alpah"`,
	} {
		if _, err := rnamodel.ReadParams(strings.NewReader(`{"parts": [` + parts + `]}`)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", parts, err)
		}
	}
	params := rnamodel.Params{Parts: []rnamodel.PartParams{{Name: "a"}, {Name: "b"}}}
	faults := []bool{params.Cover(nil) != nil, params.Cover(fixture.Parts(t, 2, "c=1")) != nil, params.Cover(fixture.Parts(t, 2, "b=1")) != nil}
	if !slices.Equal(faults, []bool{true, true, false}) {
		t.Errorf("no parts, another and a known one are refused as %v", faults)
	}
}
