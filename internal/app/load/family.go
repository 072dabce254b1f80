package load

import (
	"errors"
	"fmt"
	"strings"

	"rnamf/internal/format/fold"
	"rnamf/internal/format/names"
	"rnamf/internal/format/textio"
	"rnamf/rnamodel"
)

// Family reads all that an inference needs.
func Family(l *Log, o Options) (*rnamodel.Data, error) {
	p, err := Parts(l, o)
	o = p.options
	switch {
	case err == nil && p.Alignment == nil:
		return nil, errors.New("no alignment is given; name one with --alignment, or try --example vault")
	case p.Alignment == nil || o.Structure != "":
	case o.NeedsNoStructure:
		p.Structure = fold.Open(p.Alignment.Columns())
	default:
		err = errors.Join(err, in(o.Alignment, errors.New("there is no structure; give one with --structure, such as the "+
			"output of `RNAalifold ALIGNMENT`, or use a Stockholm file with an SS_cons line")))
	}
	if err == nil && p.Tree == nil {
		if p.Tree, err = joinNeighbors(p.Alignment); err == nil {
			l.warn("No tree was given, so a rough neighbour-joining tree is used. " +
				"For results to publish, estimate one with IQ-TREE or RAxML and pass it with --tree.")
		}
	}
	data, joinErr := p.join()
	if err = errors.Join(err, joinErr); err != nil {
		return nil, err
	}
	return data, nil
}

// join puts the sequences on a tree whose lengths are made usable. It returns nil if either is missing.
func (p *Inputs) join() (*rnamodel.Data, error) {
	if p.Tree == nil || p.Alignment == nil {
		return nil, nil
	}
	o := p.options
	t, lengthErr := p.UsableTree()
	data, err := rnamodel.NewData(t, p.Alignment, p.Structure, o.Prune)
	if err != nil && !o.Prune {
		err = fmt.Errorf("%w The flag for that is --prune", err)
	}
	if err = errors.Join(lengthErr, in(o.Tree+" and "+o.Alignment, err)); err != nil {
		return nil, err
	}
	matching := names.OfFamily(t, p.Alignment)
	p.log.Warnings = append(p.log.Warnings, matching.Notes...)
	if tips, sequences := matching.Spare(); len(tips)+len(sequences) > 0 {
		p.log.warn("Pruning left out %d tips and %d sequences that have no match.%s%s",
			len(tips), len(sequences), listed("Tips", tips), listed("Sequences", sequences))
	}
	if !hasBases(data) {
		return nil, in(o.Alignment, errors.New("the sequences hold nothing but gaps; check that this is the alignment"))
	}
	if data, err = p.root(data); err != nil {
		return nil, in(o.Tree, err)
	}
	if !o.FreeLengths {
		p.separateConflicts(data)
	}
	return data, nil
}

func hasBases(d *rnamodel.Data) bool {
	for _, row := range d.Rows {
		if strings.Trim(string(row), "-") != "" {
			return true
		}
	}
	return false
}

// listed returns a sentence with the first few of some names.
func listed(what string, all []string) string {
	const shown = 20
	if len(all) == 0 {
		return ""
	}
	var quoted []string
	for _, name := range all[:min(shown, len(all))] {
		quoted = append(quoted, textio.Excerpt(name))
	}
	if len(all) > shown {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(all)-shown))
	}
	return " " + what + ": " + strings.Join(quoted, ", ") + "."
}

// Review finds the problems that the inputs have together. Unusable lengths are only a warning, since a fit needs none.
func (p *Inputs) Review() error {
	if p.Tree == nil {
		return nil
	}
	earlier := len(p.log.Warnings)
	_, err := p.UsableTree()
	if p.Alignment != nil {
		p.log.Warnings = p.log.Warnings[:earlier] // join gives them again
	}
	if err != nil {
		p.options.FreeLengths = true
		p.log.warn("%s", strings.Join(strings.Fields(err.Error()), " "))
	}
	_, err = p.join()
	return err
}
