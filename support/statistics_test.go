package support

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rnamf/internal/fixture"
	"rnamf/internal/model/compiled"
	"rnamf/internal/rfam"
	"rnamf/rna"
	"rnamf/rnamodel"
)

const fiveTips = "((a:0.1,b:0.3):0.05,(c:0.2,d:0.1):0.2,e:0.4);"

func probeOf(t *testing.T, d *rnamodel.Data) *probe {
	loop := rnamodel.DefaultParams().Loop
	loop.Rate = 1.5
	return fixture.Must(newFamily(d, loop, Settings{Threads: 1}))(t).probes[0]
}

func TestColumnsAreCountedAsByHand(t *testing.T) {
	p := probeOf(t, fixture.OnTips(t, fiveTips, "....", "AUGA", "GCGC", "CAGG", "GU-U", "G-NA"))
	for site, want := range []int{2, 2, 0, 3} {
		if got := p.columns[site].changes; got != want {
			t.Errorf("column %d needs %d changes, want %d", site+1, got, want)
		}
	}
	fixture.Near(t, "the canonical share", canonicalShare(&p.columns[0], &p.columns[1]), 0.75, 0)
	fixture.Near(t, "the tips without a base", float64(p.columns[2].counts[missing]), 2, 0)
	fixture.Near(t, "the detectability", detectability(&p.columns[0], &p.columns[3]), 2./3, 1e-12)
	for changes, want := range map[int]int{8: 8, 9: 9, 10: 10, 18: 16, 32: 24, 33: 25, 34: 25} {
		if got := levelOf(changes); got != want {
			t.Errorf("%d changes are of level %d, want %d", changes, got, want)
		}
	}
	for three, want := range map[int]float64{0: 0.15, 1: 1} { // G with G, and with U
		fixture.Near(t, "the fit of the commonest bases", fitOfKinds(&p.columns[0], &p.columns[three]), want, 0)
	}
}

func TestTheRatioIsThatOfExactLikelihoods(t *testing.T) {
	d := fixture.OnTips(t, fiveTips, "..", "AU", "GC", "CG", "GU", "G-")
	p := probeOf(t, d)
	params := rnamodel.Params{Stem: rfam.Learned().Unfolded(d).Stem, Loop: p.loop}
	stem := new(compiled.Compiler).Stem(params.Stem)
	params.Stem.Rate *= 1.5 / (stem.Helix(1).Mean(stem.SubstitutionRates()) / 2)
	exact := func() float64 {
		return fixture.Must(rna.Infer(t.Context(), d, params, rna.Settings{Method: rna.Exact}))(t).LogLikelihood
	}
	apart := exact()
	d.Structure = rnamodel.Structure{1, 0}
	want := exact() - apart
	fixture.Near(t, "the log-ratio", fixture.Must(p.logRatios([]int{0}, 1))(t)[0], want, 1e-6)
	ratios := fixture.Must(p.scan(t.Context()))(t)
	fixture.Near(t, "the scanned ratio", math.Log(ratios.at(rnamodel.Pair{Five: 0, Three: 1})), want, 1e-5)
	fixture.Near(t, "the progress", p.done, scanShare, 1e-12)
}

func TestTheNullOfAColumnTakesItsBasesAndAMultipleOfItsChanges(t *testing.T) {
	p := probeOf(t, fixture.OnTips(t, fiveTips, ".", "A", "G", "G", "A", "G"))
	null := fixture.Must(p.fitNull(&p.columns[0]))(t)
	freqs, changes := null.Stationary(), 0.0
	for x, freq := range freqs {
		changes += freq * null.Leaving(x) * p.tree.Length()
	}
	isTried := func(want float64) bool { return math.Abs(changes-want) < 1e-9 }
	if !slices.ContainsFunc([]float64{2, 4, 8, 16}, isTried) || math.Abs(freqs[2]/freqs[0]-1.5) > 1e-9 || freqs[1] > 1e-3 {
		t.Errorf("the null has the frequencies %v, and expects %g changes", freqs, changes)
	}
}

func TestAnEValueIsTheMeanPValueOverTheShare(t *testing.T) {
	const share = 0.25
	p := probeOf(t, fixture.OnTips(t, fiveTips, "..", "AU", "GC", "CG", "GU", "GC"))
	pair := Pair{Pair: rnamodel.Pair{Five: 0, Three: 1}}
	if err := p.examine(&pair, 10, share, 40); err != nil {
		t.Fatal(err)
	}
	want := (exactPValue(t, p, 0) + exactPValue(t, p, 1)) / 2
	fixture.Near(t, "p", pair.P, want, 0.35*want)
	fixture.Near(t, "E", pair.E, pair.P/share, 1e-12)
	if err := p.examine(&pair, 1e-4, share, 40); err != nil || pair.P != 1 || pair.E != 40 {
		t.Errorf("a hopeless pair gives %+v: %v", pair, err)
	}
}

func varied(t *testing.T) (*family, triangle) {
	d := fixture.OnTips(t, fiveTips, "..........", "AUGGAGCCAU", "GCGAACUCGC", "CGGGACCCCG", "GUGAAGUAAU", "GCGGAGCCGC")
	f := probeOf(t, d).family
	ratios := newTriangle(len(f.columns))
	for three, row := range ratios {
		for five := range row {
			row[five] = float32(1+five) * float32(three*three) / 7
		}
	}
	return f, ratios
}

// The pair (2, 7) lies inside (1, 8) and (0, 9). Each of those is in a helix or not.
func TestHelixOddsSumOverThePairsOutside(t *testing.T) {
	f, ratios := varied(t)
	start := helicesPerSite / 5 // each site may pair with half of the 10 columns
	step := [2][2]float64{{1, start}, {1 - helixGoesOn, helixGoesOn}}
	evidence := func(state, five int) float64 {
		return math.Pow(strayPair+float64(ratios[9-five][five]), temper*float64(state))
	}
	var weights [2]float64
	for states := range 8 {
		first, second, own := states&1, states>>1&1, states>>2
		weights[own] += step[0][first] * evidence(first, 0) * step[first][second] * evidence(second, 1) * step[second][own]
	}
	fixture.Near(t, "the odds", float64(f.helixOdds(ratios, 1)[7][2]), weights[1]/weights[0], 1e-6)
}

func TestSharesSumToOneOverThePairsThatVary(t *testing.T) {
	f, ratios := varied(t)
	shares, tested := f.shares(ratios)
	sum := 0.0
	for _, share := range slices.Concat(shares...) {
		sum += float64(share)
	}
	fixture.Near(t, "the sum", sum, 1, 1e-6)
	fixture.Near(t, "the pairs of 8 varying columns", float64(tested), 28, 0)
	fixture.Near(t, "the share with a constant column", float64(shares[9][2]), 0, 0)
	fixture.Near(t, "the share of columns too close to pair", float64(shares[3][0]), evenShare/28, 1e-9)

	outside, inside := f.helixOdds(ratios, 1), f.helixOdds(ratios, -1)
	weight := func(five, three int) float64 {
		a, b, prior := &f.columns[five], &f.columns[three], f.helixStart/(1-helixGoesOn)
		odds := float64(outside[three][five]*inside[three][five]) / prior * fitOfKinds(a, b)
		return odds / (1 + odds) * detectability(a, b)
	}
	fixture.Near(t, "a ratio of shares", (float64(shares[8][1])-evenShare/28)/(float64(shares[7][0])-evenShare/28)/(weight(1, 8)/weight(0, 7)), 1, 1e-3)
}

func TestNeighboursPassOverInserts(t *testing.T) {
	f := probeOf(t, fixture.OnTips(t, fiveTips, "....", "AAAA", "AAAA", "A-AA", "A--A", "A--A")).family
	if right, left := f.neighbours(1), f.neighbours(-1); !slices.Equal(right, []int{2, 2, 3, -1}) || !slices.Equal(left, []int{-1, 0, 1, 2}) {
		t.Errorf("the neighbours are %v and %v", right, left)
	}
}

func TestHelicesJoinTheirPairsByFishersRule(t *testing.T) {
	pair := func(five, three int, p float64, changes int) Pair {
		return Pair{Pair: rnamodel.Pair{Five: five, Three: three}, P: p, E: 10, Changes: [2]int{changes, 1}, LogRatio: -1.6, Canonical: 0.85}
	}
	r := &Result{Pairs: []Pair{pair(0, 6, 0.02, 2), pair(1, 5, 0.05, 3), pair(2, 4, 1, 0), pair(7, 10, 0.9, 1), pair(8, 9, 0.9, 1)}}
	r.judgeHelices(fixture.OnTips(t, "(a,b);", "(((.)))(())", "GGGACCCGGCC"))
	const product = 0.02 * 0.05 // two uniform numbers have a product under x with the chance x·(1 - ln x)
	h := r.Helices[0]
	if !floats.EqualApprox([]float64{h.E, h.LogRatio}, []float64{2 * product * (1 - math.Log(product)), -4.8}, 1e-12) ||
		h.Verdict != Supported || r.Helices[1].Verdict != Against {
		t.Errorf("the helices are %+v", r.Helices)
	}
	if verdict(1, -2.9, 0.5, 9) != Undecided || verdict(1, -3.1, 0.5, 9) != Against {
		t.Error("odds of 20 do not part the verdicts")
	}
}
