package support

import (
	"rnamf/internal/model/compiled"
	"rnamf/internal/numeric/parallel"
	"rnamf/internal/rfam"
	"rnamf/internal/solver/sites"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// family is what all threads share.
type family struct {
	Settings
	tree      *tree.Tree
	tips      []int
	columns   []column
	loop      rnamodel.Substitution
	pairModel *sites.Model
	pairSteps *sites.Steps
	probes    []*probe // by thread
	done      float64
}

func newFamily(data *rnamodel.Data, loop rnamodel.Substitution, settings Settings) (*family, error) {
	f := &family{Settings: settings, tree: data.Tree, tips: data.Tree.Tips(), loop: loop}
	var compiler compiled.Compiler
	stem := rfam.Learned().Unfolded(data).Stem
	unscaled := compiler.Stem(stem)
	// A paired site is taken to change as fast as the average site.
	stem.Rate *= 2 * loop.Rate / unscaled.Helix(1).Mean(unscaled.SubstitutionRates())
	var err error
	if f.pairModel, err = sites.NewModel(&compiler.Stem(stem).Chain, f.tree); err != nil {
		return nil, err
	}
	f.pairSteps = f.pairModel.NewSteps()
	for range parallel.Threads(settings.Threads) {
		f.probes = append(f.probes, newProbe(f))
	}
	loopModel, err := sites.NewModel(compiler.Site(loop), f.tree)
	if err != nil {
		return nil, err
	}
	p := f.probes[0]
	p.site.Reset(loopModel, p.data)
	for site := range data.Structure {
		c := p.newColumn(basesOf(data, f.tips, site))
		if c.logLikelihood, err = p.siteLikelihood(&p.site, c.bases); err != nil {
			return nil, err
		}
		f.columns = append(f.columns, c)
	}
	return f, nil
}

// basesOf takes an ambiguous base for a missing one.
func basesOf(data *rnamodel.Data, tips []int, site int) []byte {
	bases := make([]byte, len(tips))
	for i, tip := range tips {
		bases[i] = missing
		if data.Rows[tip] == nil {
			continue
		}
		if base, isBase := rnamodel.StateOf(data.Rows[tip][site]); isBase {
			bases[i] = byte(base)
		}
	}
	return bases
}

// probe is one thread's memory. Its data are two columns, which it fills with whatever it is asked about.
type probe struct {
	*family
	data       *rnamodel.Data
	site, pair sites.Solver // for likelihoods
	free, tied sites.Solver // for draws of a column on its own, and as the partner of another
	states     []int        // by node
	sets       []rnamodel.BaseSet
}

func newProbe(f *family) *probe {
	nodes := len(f.tree.Nodes)
	p := &probe{
		family: f, data: &rnamodel.Data{Tree: f.tree, Rows: make([][]byte, nodes)},
		states: make([]int, nodes), sets: make([]rnamodel.BaseSet, nodes),
	}
	for _, tip := range f.tips {
		p.data.Rows[tip] = []byte("NN")
	}
	p.pair.Reset(f.pairModel, p.data)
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

func (p *probe) logRatio(five, three *column) (float64, error) {
	together, err := p.pairLikelihood(&p.pair, [2][]byte{five.bases, three.bases})
	return together - five.logLikelihood - three.logLikelihood, err
}
