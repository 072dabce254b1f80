package load

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"rnamf/internal/format/names"
	"rnamf/internal/format/textio"
	"rnamf/rnamodel"
)

// join puts the sequences on a tree whose lengths are made usable. It returns nil if either is missing.
func (p *Inputs) join() (*rnamodel.Data, error) {
	if p.Tree == nil || p.Alignment == nil {
		return nil, nil
	}
	o := p.options
	matching := names.OfFamily(p.Tree, p.Alignment)
	names.Describe(p.Tree, matching)
	t, lengthErr := p.UsableTree()
	data, err := rnamodel.NewData(t, p.Alignment, p.Structure, o.Prune)
	if err == nil {
		data.Parts = p.Parts
	}
	if err != nil && !o.Prune {
		err = fmt.Errorf("%w The flag for that is --prune", err)
	}
	if err != nil && p.isOwnTree && !o.AllTrees {
		err = fmt.Errorf("%w\n  If the file's tree is out of date, `rnamf tree` estimates a new one for --tree", err)
	}
	if err == nil && !o.FreeLengths && !o.FreeRates {
		lengthErr = p.reviewUnit(data, lengthErr)
	}
	if lengthErr != nil || err != nil {
		return nil, errors.Join(lengthErr, in(o.Tree+" and "+o.Alignment, err))
	}
	p.log.Warn(matching.Notes...)
	if tips, sequences := matching.Spare(); len(tips)+len(sequences) > 0 {
		p.log.warn("Pruning left out %s and %s without a match.%s%s",
			textio.Count(len(tips), "tip", "tips"), textio.Count(len(sequences), "sequence", "sequences"),
			textio.Listed("Tips", tips), textio.Listed("Sequences", sequences))
	}
	if err := p.checkBases(data); err != nil {
		return nil, err
	}
	data, err = p.root(data)
	if err != nil {
		return nil, in(o.Tree, err)
	}
	if !o.FreeLengths {
		p.separateConflicts(data)
	}
	return data, nil
}

// reviewUnit adds what the alignment says of the tree's unit to an error about it, or else warns of it.
func (p *Inputs) reviewUnit(d *rnamodel.Data, lengthErr error) error {
	if d.Validate() != nil {
		return lengthErr
	}
	switch finding := judgeUnit(d, meanLoop(d, p.options.Params), cmp.Or(p.options.Scale, 1)); {
	case finding == "":
	case lengthErr != nil:
		return fmt.Errorf("%w\n  %s", lengthErr, finding)
	default:
		p.log.warn("%s", finding)
	}
	return lengthErr
}

// meanLoop is the model of the loop sites, at their mean rate over any parts.
func meanLoop(d *rnamodel.Data, params rnamodel.Params) rnamodel.Substitution {
	mean, total, loops := params.Loop, 0.0, 0.0
	for _, part := range d.Parts {
		count := float64(len(d.Structure.Cut(part.Sites).Loops()))
		total += count * params.Of(part.Name).Loop.Rate
		loops += count
	}
	if loops > 0 {
		mean.Rate = total / loops
	}
	return mean
}

func (p *Inputs) checkBases(d *rnamodel.Data) error {
	for _, row := range d.Rows {
		if strings.Trim(string(row), "-") != "" {
			return nil
		}
	}
	return in(p.options.Alignment, errors.New("the sequences hold nothing but gaps; check that this is the alignment"))
}

// Review finds the problems that the inputs have together. Unusable lengths are only a warning, since a fit needs none.
func (p *Inputs) Review() error {
	if p.Tree == nil {
		return nil
	}
	_, err := p.UsableTree()
	if err != nil {
		p.options.FreeLengths = true
		p.log.warn("%s", oneLine(err.Error()))
	}
	_, err = p.join()
	return err
}
