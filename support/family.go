package support

import (
	"slices"

	"rnamf/internal/model/census"
	"rnamf/internal/model/compiled"
	"rnamf/internal/numeric/parallel"
	"rnamf/internal/numeric/reuse"
	"rnamf/internal/rfam"
	"rnamf/internal/solver/sites"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// family is what all threads share.
type family struct {
	Settings
	tree       *tree.Tree
	tips       []int
	census     *census.Census
	columns    []column
	helixStart float64 // the chance that a helix starts at a given pair of columns
	loop       rnamodel.Substitution
	pairModel  *sites.Model
	pairSteps  *sites.Steps
	pairBulk   *sites.Bulk
	probes     []*probe // by thread
	done       float64
}

func newFamily(data *rnamodel.Data, loop rnamodel.Substitution, settings Settings) (*family, error) {
	f := &family{Settings: settings, tree: data.Tree, tips: data.Tree.Tips(), census: census.Of(data.Rows), loop: loop}
	var compiler compiled.Compiler
	stem := rfam.Learned().Unfolded(data).Stem
	unscaled := compiler.Stem(stem)
	// A paired site is taken to change as fast as the average site.
	stem.Rate *= 2 * loop.Rate / unscaled.Helix(1).Mean(unscaled.SubstitutionRates())
	f.helixStart = 2 * helicesPerSite / float64(max(1, f.sites()))
	var err error
	f.pairModel, err = sites.NewModel(&compiler.Stem(stem).Chain, f.tree)
	if err != nil {
		return nil, err
	}
	f.pairSteps = f.pairModel.NewSteps()
	f.pairBulk = f.pairModel.NewBulk()
	for range parallel.Threads(settings.Threads) {
		f.probes = append(f.probes, newProbe(f))
	}
	loopModel, err := sites.NewModel(compiler.Site(loop), f.tree)
	if err != nil {
		return nil, err
	}
	p := f.probes[0]
	p.site.Reset(loopModel, p.data)
	firstOf := map[string]int{}
	for site := range data.Structure {
		c := p.newColumn(basesOf(data, f.tips, site))
		if _, isKnown := firstOf[string(c.bases)]; !isKnown {
			firstOf[string(c.bases)] = site
		}
		c.twin = firstOf[string(c.bases)]
		c.logLikelihood, err = p.siteLikelihood(&p.site, c.bases)
		if err != nil {
			return nil, err
		}
		f.columns = append(f.columns, c)
	}
	return f, nil
}

// basesOf takes a gap or an ambiguous base for a missing one.
func basesOf(data *rnamodel.Data, tips []int, site int) []byte {
	bases := make([]byte, len(tips))
	for i, tip := range tips {
		bases[i] = missing
		if row := data.Rows[tip]; row != nil {
			bases[i] = min(missing, census.CellOf(row[site]))
		}
	}
	return bases
}

// probe is one thread's memory. Its data are two columns, which it fills with whatever it is asked about.
type probe struct {
	*family
	data       *rnamodel.Data
	site       sites.Solver     // for the likelihood of one column
	bulk       sites.BulkMemory // for those of many
	codes      [][]uint8        // of those, by tip
	free, tied sites.Solver     // for draws of a column on its own, and as the partner of another
	drawer     sites.Drawer
	sets       []uint64 // by node, as parsimony.Changes takes them
}

func newProbe(f *family) *probe {
	nodes := len(f.tree.Nodes)
	p := &probe{
		family: f, data: &rnamodel.Data{Tree: f.tree, Rows: make([][]byte, nodes)},
		codes: make([][]uint8, len(f.tips)), sets: make([]uint64, nodes),
	}
	for _, tip := range f.tips {
		p.data.Rows[tip] = []byte("NN")
	}
	p.tied.Reset(f.pairModel, p.data)
	return p
}

// fill puts bases in one of the two columns, or makes it unknown if they are nil.
func (p *probe) fill(place int, bases []byte) {
	for i, tip := range p.tips {
		base := byte(missing)
		if bases != nil {
			base = bases[i]
		}
		p.data.Rows[tip][place] = "ACGUN"[base]
	}
}

var bothPlaces = []int{0, 1}

func (p *probe) siteLikelihood(s *sites.Solver, bases []byte) (float64, error) {
	p.fill(0, bases)
	return s.LogLikelihood(bothPlaces[:1])
}

func (p *probe) pairLikelihood(s *sites.Solver, both [2][]byte) (float64, error) {
	p.fill(0, both[0])
	p.fill(1, both[1])
	return s.LogLikelihood(bothPlaces)
}

// likelihoods returns the log-likelihood of each of some columns. With a partner, it is that of the pair in which the
// columns take a place: 0 for the 5' one.
func (p *probe) likelihoods(model *sites.Bulk, columns [][]byte, place int, partner []byte) (all []float64, err error) {
	for some := range slices.Chunk(columns, sites.BulkSize) {
		for tip := range p.codes {
			codes, factor, offset := reuse.Sized(p.codes[tip], len(some)), uint8(1), uint8(0)
			switch {
			case partner == nil:
			case place == 0:
				factor, offset = sites.PairCode(1, 0), partner[tip]
			default:
				offset = sites.PairCode(partner[tip], 0)
			}
			for k, bases := range some {
				codes[k] = factor*bases[tip] + offset
			}
			p.codes[tip] = codes
		}
		found, err := model.LogLikelihoods(&p.bulk, p.codes)
		if err != nil {
			return nil, err
		}
		all = append(all, found...)
	}
	return all, nil
}

// logRatios sets each of some 5' columns with one 3' column as a pair against two loop sites.
func (p *probe) logRatios(fives []int, three int) ([]float64, error) {
	columns := make([][]byte, len(fives))
	for k, five := range fives {
		columns[k] = p.columns[five].bases
	}
	ratios, err := p.likelihoods(p.pairBulk, columns, 0, p.columns[three].bases)
	for k := range ratios {
		ratios[k] = ratios[k] - p.columns[fives[k]].logLikelihood - p.columns[three].logLikelihood
	}
	return ratios, err
}
