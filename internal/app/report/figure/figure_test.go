package figure

import (
	"bytes"
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"rnamf/internal/ancestor"
	"rnamf/internal/findings"
	"rnamf/internal/fixture"
	"rnamf/internal/format/names"
	"rnamf/internal/model/census"
	"rnamf/rna"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// element is one of an SVG file.
type element struct {
	XMLName  xml.Name
	Class    string    `xml:"class,attr"`
	Fill     string    `xml:"fill,attr"`
	Stroke   string    `xml:"stroke,attr"`
	Path     string    `xml:"d,attr"`
	X        float64   `xml:"x,attr"`
	Y        float64   `xml:"y,attr"`
	Size     float64   `xml:"font-size,attr"`
	Text     string    `xml:",chardata"`
	Children []element `xml:",any"`
}

func (e element) all(fits func(element) bool) (found []element) {
	if fits(e) {
		found = append(found, e)
	}
	for _, child := range e.Children {
		found = append(found, child.all(fits)...)
	}
	return found
}

func (e element) ofClass(class string) []element {
	return e.all(func(other element) bool { return other.Class == class })
}

func (e element) texts(class string) (texts []string) {
	for _, found := range e.ofClass(class) {
		texts = append(texts, found.Text)
	}
	return texts
}

// key returns its words.
func (e element) key() (words string) {
	for _, text := range e.ofClass("key")[0].all(func(other element) bool { return other.XMLName.Local == "text" }) {
		words += text.Text + " "
	}
	return words
}

// bases has for each its letter or else the fill of its dot, and the fill of any disc behind it.
func (e element) bases() (bases []string) {
	for _, g := range e.ofClass("figure")[0].Children[0].Children {
		if last := len(g.Children) - 1; g.Class == "" && last >= 0 {
			mark := g.Children[last]
			bases = append(bases, cmp.Or(mark.Text, "o")+mark.Fill)
			if last > 0 {
				bases[len(bases)-1] = mark.Text + " on " + g.Children[0].Fill
			}
		}
	}
	return bases
}

func draw(t *testing.T, data Data, request Request) (Drawing, element) {
	t.Helper()
	request.Width = cmp.Or(request.Width, 170)
	request.Labels = "species"
	drawing := fixture.Must(Draw(t.Context(), data, request))(t)
	var root element
	if err := xml.Unmarshal([]byte(drawing.SVG), &root); err != nil {
		t.Fatal(err)
	}
	return drawing, root
}

func withStructure(t *testing.T, brackets string, rows ...[]byte) Data {
	s := fixture.Must(rnamodel.ParseStructure(brackets))(t)
	return Data{Structure: new(NewStructure(s, findings.NewConsensus(census.Of(rows), s), s.Helices()))}
}

func treeOf(t *testing.T, newick string) *Tree {
	parsed := fixture.Must(tree.Parse(newick))(t)
	return new(NewTree(parsed, names.Nodes(parsed), false))
}

func TestTheConsensusShowsConservationFillingAndCovariationAtOnce(t *testing.T) {
	// In a hundred rows, the first pair covaries and the second changes in one base. The last four columns keep the rows apart.
	var rows [][]byte
	for k := range 100 {
		within := func(count int, letter, others string) string {
			if k < count {
				return letter
			}
			return string(others[k%len(others)])
		}
		anyBase := within(0, "", "ACGU")
		row := within(50, "G", "C") + "GC"
		row += within(97, "A", "C") + within(96, "A", "C") + within(75, "U", "A") + within(50, "A", "G")
		row += within(90, anyBase, "-") + within(60, anyBase, "-") + within(49, "A", "-")
		row += "G" + within(80, "C", "U") + within(50, "C", "G")
		for _, digit := range []int{k % 4, k / 4 % 4, k / 16 % 4, (k/64 + k) % 4} {
			row += "ACGU"[digit : digit+1]
		}
		rows = append(rows, []byte(row))
	}
	_, figure := draw(t, withStructure(t, "(((.......)))....", rows...), Request{Kind: OfStructure})
	const red, black, grey = "#c1121f", "#1b1f23", "#757d88"
	want := []string{
		"o" + red, "G" + red, "C" + red, "A" + red, "A" + black, "U" + grey, "R" + red,
		"o" + black, "o#fff", "G" + red, "C" + grey, "o" + red,
	}
	if got := figure.bases(); !slices.Equal(got[:len(want)], want) || len(figure.ofClass("left-out")) != 1 {
		t.Errorf("the columns are shown as %q", got)
	}
	if bands := figure.ofClass("band"); len(bands) != 2 || bands[0].Stroke != "#d3eebc" || bands[1].Stroke != "#c6dcf5" {
		t.Errorf("the pairs are shaded as %v", bands)
	}
}

func TestAfterATestOnlySupportedPairsCovary(t *testing.T) {
	data := withStructure(t, "((...))", []byte("GGAAACC"), []byte("CCAAAGG"))
	data.Answers, data.EValues, data.Significant = []Answer{"supported", "undecided"}, []float64{0.04, 0.06}, 0.05
	if _, figure := draw(t, data, Request{Kind: OfStructure, Colours: "conservation"}); len(figure.ofClass("band")) != 1 ||
		!strings.Contains(figure.key(), "E < 0.05") {
		t.Errorf("%d pairs are shaded, with the key %s", len(figure.ofClass("band")), figure.key())
	}
}

func TestAnAncestorIsNumberedByItsOwnBasesAndColouredByProbability(t *testing.T) {
	const sequence = "---GGGCAAAA--GCCCAAAAAAAAAAAA"
	data := withStructure(t, "...((((......))))............", []byte(strings.ReplaceAll(sequence, "-", "A")))
	data.Tree = treeOf(t, "(a:1,b:1)root;")
	data.Nodes[0].Sequence = sequence
	data.Nodes[0].Sureness = bytes.Repeat([]byte{95}, len(sequence))
	copy(data.Nodes[0].Sureness[3:], []byte{49, 50, 79, 94})
	_, figure := draw(t, data, Request{Kind: OfAncestor})
	letters, numbers := figure.ofClass("base"), figure.ofClass("number")
	want := []string{"G on #f08a4b", "G on #fcc17a", "G on #fcc17a", "C on #fdeeb0", "A#1b1f23"}
	if got := figure.bases(); !slices.Equal(got[:5], want) || len(letters) != 24 || !slices.Equal(figure.texts("number"), []string{"10", "20"}) {
		t.Fatalf("the bases are %q, with the numbers %q", got, figure.texts("number"))
	}
	apart := func(a, b element) float64 { return math.Hypot(a.X-b.X, a.Y-b.Y) }
	nearest := slices.MinFunc(letters, func(a, b element) int { return cmp.Compare(apart(a, numbers[1]), apart(b, numbers[1])) })
	if nearest.X != letters[19].X || !slices.Equal(figure.texts("stem"), []string{"P1"}) {
		t.Errorf("20 stands by %+v, and the stems are %q", nearest, figure.texts("stem"))
	}
	if _, part := draw(t, data, Request{Kind: OfAncestor, Range: &data.Stems[0].Outer}); strings.Join(part.texts("base"), "") != "GGGCAAAAGCCC" {
		t.Errorf("the first stem has %q", part.texts("base"))
	}
}

func TestSurenessAllowsForAGap(t *testing.T) {
	p := &ancestor.Posterior{Sequence: []byte("AC-"), Bases: []rna.Bases{{0.8, 0.2}, {0.049, 0.951}, {1}}, GapDoubt: []float64{0.25, 0, 0.1}}
	if got := SurenessOf(p); !slices.Equal(got, []byte{60, 95, 0}) {
		t.Errorf("the percentages are %v", got)
	}
}

func randomStructure(rng *rand.Rand, depth int) string {
	text := strings.Repeat(".", rng.IntN(3))
	for range rng.IntN(3) + depth/3 {
		if depth > 0 {
			pairs := 1 + rng.IntN(6)
			text += strings.Repeat("(", pairs) + randomStructure(rng, depth-1) + strings.Repeat(")", pairs) + strings.Repeat(".", rng.IntN(3))
		}
	}
	return text
}

func TestNoBasesOverlapAndNoneIsUnderSixPoints(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 8 {
		brackets := randomStructure(rng, 4)
		drawing, figure := draw(t, withStructure(t, brackets, bytes.Repeat([]byte("G"), len(brackets))), Request{Kind: OfStructure, Width: 60})
		letters := figure.ofClass("base")
		if len(letters) != len(brackets) || letters[0].Size < 8 || drawing.Width < 60 {
			t.Fatalf("%s has %d letters, in a figure of %g mm", brackets, len(letters), drawing.Width)
		}
		for i, a := range letters {
			for _, b := range letters[:i] {
				if math.Hypot(a.X-b.X, a.Y-b.Y) < 1.15*a.Size {
					t.Fatalf("in %s, %+v meets %+v", brackets, a, b)
				}
			}
		}
	}
}

func TestBranchesAreToTheScaleOfTheBar(t *testing.T) {
	drawing, figure := draw(t, Data{Tree: treeOf(t, "((a:0.1,b:0.25)87:0.2,c:0.4,d:0.05);")}, Request{Kind: OfTree, Width: 85})
	var pixels, length float64
	fixture.Must(fmt.Sscanf(figure.ofClass("scale-bar")[0].Path, "M0 -3v6m0 -3h%g", &pixels))(t)
	fixture.Must(fmt.Sscanf(figure.key(), "%g substitutions per site The tree is unrooted.", &length))(t)
	for k, want := range []float64{0.2, 0.1, 0.25, 0.4, 0.05} {
		var from, y, to float64
		fixture.Must(fmt.Sscanf(figure.ofClass("branch")[k].Path, "M%g %gH%g", &from, &y, &to))(t)
		fixture.Near(t, "a branch", (to-from)*length/pixels, want, 1e-3)
	}
	if len(figure.ofClass("root")) > 0 || !slices.Equal(figure.texts("note"), []string{"87"}) || !strings.Contains(drawing.SVG, `width="85mm"`) {
		t.Errorf("the tree is %s", drawing.SVG)
	}
}

func TestARootedTreeAndACladeHaveTheirRoot(t *testing.T) {
	data := Data{Tree: treeOf(t, "((a:0.1,b:0.25)87:0.2,c:0.4);")}
	if _, figure := draw(t, data, Request{Kind: OfTree}); len(figure.ofClass("root")) != 1 || strings.Contains(figure.key(), "unrooted") {
		t.Errorf("the key is %s", figure.key())
	}
	if _, figure := draw(t, data, Request{Kind: OfTree, Node: 1}); !slices.Equal(figure.texts("tip"), []string{"a", "b"}) {
		t.Errorf("the clade has %q", figure.texts("tip"))
	}
}

func TestATreeInYearsIsNotLabelledInSubstitutions(t *testing.T) {
	given := fixture.Must(tree.Parse("(a:2,b:4);"))(t)
	for substitutions, want := range map[float64]bool{1.9: false, 2.1: true, 17: true, 19: false} {
		if got := UnitOf(given, substitutions); (got == perSite) != want {
			t.Errorf("%g substitutions give %q", substitutions, got)
		}
	}
}

func TestDrawingStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	brackets := strings.Repeat(randomStructure(rand.New(rand.NewPCG(1, 1)), 5), 4)
	data := withStructure(t, brackets, bytes.Repeat([]byte("G"), len(brackets)))
	if _, err := Draw(ctx, data, Request{Kind: OfStructure, Width: 170}); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}

func TestRnamfsOwnSupportsAreGradedAndKeepTheirShare(t *testing.T) {
	drawn := treeOf(t, "((a:1,b:1)[&support=99,replicate_share=0.87654]:1,(c:1,d:1)[&support=40,replicate_share=0.4]:1,e:1);")
	_, figure := draw(t, Data{Tree: drawn}, Request{Kind: OfTree})
	if branches := figure.ofClass("branch"); *drawn.Nodes[1].Share != 0.8765 || branches[0].Stroke != "#0072b2" || branches[3].Stroke != "#d55e00" {
		t.Errorf("the share is %g, and the branches are %v", *drawn.Nodes[1].Share, branches)
	}
}
