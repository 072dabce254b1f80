package aligning

import (
	"math"
	"math/rand/v2"
	"testing"

	"rnamf/internal/fixture"
	"rnamf/internal/fixture/simulated"
	"rnamf/internal/numeric/perceptron"
	"rnamf/internal/solver/lattice"
)

func bareFamily(t testing.TB, tips int, meanLength float64, seed uint64) (letters [][]byte) {
	for _, s := range simulated.Bare(simulated.Gappy(t, tips, meanLength, seed)) {
		letters = append(letters, s.Bases)
	}
	return letters
}

// started returns a group after its first round.
func started(t *testing.T, tips int) (Team, *Group) {
	team := Learned().NewTeam(1)
	members := fixture.Must(team.FoldAll(t.Context(), bareFamily(t, tips, 0.3, 3)))(t)
	return team, fixture.Must(team.Start(t.Context(), members))(t)
}

func near(t *testing.T, what string, got, want float32) {
	t.Helper()
	fixture.Near(t, what, float64(got), float64(want), 2e-4)
}

func above(p, least float32) float32 {
	if p < least {
		return 0
	}
	return p
}

func TestTheFirstRoundsWeightsFollowTheirFormula(t *testing.T) {
	_, g := started(t, 2)
	var f First
	var l lattice.Lattice
	x, y := g.sites[0], g.sites[1]
	weights := f.Weigh(&l, g.members[0], g.members[1], x, y)
	for i := range l.Low {
		for k := l.Low[i]; k < l.High[i]; k++ {
			score := 0.0
			for d := range Traits {
				score += x.traitsOf(i)[d] * y.traitsOf(k)[d]
			}
			w, a, b := weights[l.Index(i, k)], x.factors[i], y.factors[k]
			fixture.Near(t, "a match", w.Match/(math.Exp(score)*a[Match]*b[Match]), 1, 1e-8)
			fixture.Near(t, "the gaps beside it", w.Enter/w.Leave, a[Enter]*b[Enter]/(a[Leave]*b[Leave]), 1e-8)
		}
	}
}

func TestALaterRoundsWeightsAreTheNetworksOutputs(t *testing.T) {
	team, g := started(t, 4)
	c, n := team.Candidates(g, 0, 3), perceptron.New(CandidateShape, team.Later[0].Network())
	weights := c.Weigh(&lattice.Lattice{}, n)
	for k, cell := range c.Cells {
		c.Load(n, k)
		n.Forward()
		w := weights[c.Index(cell.X, cell.Y)]
		for role, weight := range [Roles]float64{w.Match, w.Enter, w.Leave} {
			fixture.Near(t, "a score", math.Log(weight), n.Output[role][0], 1e-6)
		}
	}
}

func TestVotesAndPartnersMatchTheirSumsOverAllSites(t *testing.T) {
	const x, y, leastCarrying = 0, 4, 0.03
	team, g := started(t, 5)
	c, d := team.Candidates(g, x, y), &team.workers[0].describer
	for rank, cell := range c.Cells {
		var byThirds, own, ofKin float32
		for z := 1; z < y; z++ {
			for j := range g.members[z].Len() {
				step := above(g.links[x][z].get(cell.X, j), leastCarrying) * g.links[z][y].get(j, cell.Y)
				byThirds += g.weights[z] / (1 - g.weights[x] - g.weights[y]) * step
			}
		}
		for j := range g.members[x].Len() {
			for l := range g.members[y].Len() {
				if votes := above(d.likely.get(j, l), leastCarrying); votes > 0 && (j > cell.X) == (l > cell.Y) {
					own += sqrt(g.members[x].pairs.get(cell.X, j)*g.members[y].pairs.get(cell.Y, l)) * votes
					ofKin += sqrt(g.kin[x].pairs.get(cell.X, j)*g.kin[y].pairs.get(l, cell.Y)) * votes
				}
			}
		}
		f := &c.Features[rank]
		near(t, "own partners", f[ownPartners], 2*own)
		near(t, "the kin's partners", f[kinPartners], 2*ofKin)
		if d.likely.get(cell.X, cell.Y) > 0 {
			near(t, "the direct vote", f[direct], g.links[x][y].get(cell.X, cell.Y))
			near(t, "the votes of all", f[byAll], byThirds)
		}
	}
}

func TestKinAreWeightedMeansOverTheLinks(t *testing.T) {
	const x, leastCarrying = 1, 0.1
	_, g := started(t, 4)
	self := g.members[x]
	for i, site := range g.kin[x].sites {
		matched, equal, pairs := float32(0), g.weights[x], make([]float32, self.Len())
		for z, other := range g.members {
			for k := 0; k < other.Len() && z != x; k++ {
				p := g.links[x][z].get(i, k)
				matched += g.weights[z] * p
				if other.bases[k] == self.bases[i] {
					equal += g.weights[z] * p
				}
				for _, pair := range other.pairs.of(k) {
					for j := 0; j < self.Len() && p >= leastCarrying; j++ {
						pairs[j] += g.weights[z] * p * pair.p * g.links[x][z].get(j, int(pair.at))
					}
				}
			}
		}
		present := matched + g.weights[x]
		near(t, "the share matched", site.matched, matched)
		near(t, "the share of its own base", site.bases[self.bases[i]], equal/present-0.25)
		for j, sum := range pairs {
			near(t, "a pair", g.kin[x].pairs.get(i, j), above((sum+g.weights[x]*self.pairs.get(i, j))/present, leastPair))
		}
	}
}

func TestFeaturesStayIfTheSequencesChangePlaces(t *testing.T) {
	team, g := started(t, 2)
	back, others := team.Candidates(g, 1, 0), map[Cell]Features{}
	for rank, cell := range back.Cells {
		others[Cell{cell.Y, cell.X}] = back.Features[rank]
	}
	there := team.Candidates(g, 0, 1)
	for rank, cell := range there.Cells {
		if there.Features[rank][direct] == 0 { // such a candidate may be too far from the likely ones for one side alone
			continue
		}
		for k, value := range there.Features[rank] {
			if k != kinPartners && k != logKinPartners { // the kin say a little more of a pair under one site than the other
				near(t, "a feature", value, others[cell][k])
			}
		}
	}
}

func TestBasesFaceWhatTheOtherHasAtTheirPartner(t *testing.T) {
	// The ends pair in both: G with C in the first, and G with U in the second.
	members := []*Sequence{{bases: basesOf([]byte("GAAAC"))}, {bases: basesOf([]byte("GAAAU"))}}
	for _, s := range members {
		s.pairs = sparse{[]int32{0, 1, 1, 1, 1, 2}, []entry{{4, 1}, {0, 1}}}
	}
	row, team := Row{Columns: countTo[int32](5)}, Learned().NewTeam(1)
	g := newFixedGroup(members, []Row{row, row}, nil)
	if err := team.start(t.Context(), g); err != nil {
		t.Fatal(err)
	}
	c := team.Candidates(g, 0, 1)
	for rank, wants := range map[int]map[int]float32{
		0: {equalBases: 1, transition: 0, facesComplement: 1, facesWobble: 2, facesMismatch: 0, sameSide: 2, otherSide: 0, pairedInKin: 2},
		2: {facesComplement: 0, baseInKin: 1.5, kinAlike: 1.5, conserved: 1.5, ownPartners: 0, nearEnd: 0.5},
		4: {equalBases: 0, transition: 1, ownPartners: 2, baseInKin: 0.5, mostGapAfter: 1.5, leastGapBefore: 0},
	} {
		for feature, want := range wants {
			near(t, "a feature", c.Features[rank][feature], want)
		}
	}
	near(t, "the identity", g.links[0][1].identity, 4.8/7)
	near(t, "the sureness", g.links[0][1].sureness, 1)
}

func TestASiteIsDescribedByItsNeighboursAndPairs(t *testing.T) {
	s := &Sequence{bases: basesOf([]byte("GANAAC")), pairs: sparse{[]int32{0, 1, 1, 1, 1, 1, 2}, []entry{{5, 0.6}, {0, 0.6}}}}
	want := SiteFeatures{}
	copy(want[1+2*perSite:], []float32{0, 0, 1, 0, 0.6, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1})
	copy(want[siteFeatureCount-3:], []float32{0.2, 0.75, 3.0 / 7})
	for k, value := range s.Describe()[1] {
		near(t, "a feature", value, want[k])
	}
}

func TestRoughLogIsNearTheLogarithm(t *testing.T) {
	for p := float32(0); p <= 1; p += 0.003 {
		fixture.Near(t, "it", float64(roughLog(p)), 1+math.Log2(float64(p)+0.001)/5, 0.02)
	}
}

func TestNearCopiesShareOneVote(t *testing.T) {
	g := newGroup([]*Sequence{{}, {}, {}})
	g.links[0][1].identity = 1
	g.links[1][0].identity = 1
	g.weigh()
	near(t, "a copy's weight", g.weights[0], 0.25)
	near(t, "the worth of all", g.effective, 2)
}

func TestAnchorsNarrowTheBandAndKeepTheTruth(t *testing.T) {
	const length, inserted = 3000, 200
	rng := rand.New(rand.NewPCG(1, 1))
	x := simulated.Random(length, rng)
	y := append(append([]byte{}, x[:length/2]...), simulated.Random(inserted, rng)...)
	y = append(y, x[length/2:]...)
	for range length / 6 {
		y[rng.IntN(len(y))] = simulated.Random(1, rng)[0]
	}
	var band lattice.Band
	(&anchors{}).cover(&band, basesOf(x), basesOf(y))
	for i := range length {
		if k := i + inserted*(2*i/length); !band.Has(i, k) {
			t.Fatalf("the band lacks the match of %d with %d", i, k)
		}
	}
	if band.Cells() > 80*length {
		t.Errorf("the band has %d cells", band.Cells())
	}
	(&anchors{}).cover(&band, basesOf(x), basesOf(simulated.Random(length, rng)))
	if band.Cells() > 1300*length || !band.Has(0, 0) || !band.Has(length-1, length-1) {
		t.Errorf("the band of unrelated sequences has %d cells", band.Cells())
	}
}
