package load

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"rnamf/internal/format/names"
	"rnamf/internal/format/pairing"
	"rnamf/internal/format/textio"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// readStructure takes the first of these that exists: the file of --structure, the reference's own structure,
// the alignment's consensus, and a consensus of the sequences' own structures.
func (p *Inputs) readStructure() error {
	o, a := &p.options, p.Alignment
	reference, err := p.reference()
	if err != nil {
		o.Structure = o.Alignment // which is at fault
		return in(o.Alignment, err)
	}
	var s rnamodel.Structure
	isOwn := false
	switch {
	case o.predictsAnyway() && o.Structure != "":
		return errors.New("--keep has the structure predicted, and --structure gives it; leave out one of them")
	case o.Structure == "" && p.genes != nil: // which have brought their own
		return nil
	case o.predictsAnyway():
		if a != nil && (a.Structure != "" || len(a.Structures) > 0) {
			p.log.warn("The alignment's own structure is set aside, since --keep has one predicted.")
		}
	case p.genes != nil && p.isBare:
		return in(o.Structure, errors.New("some genes are not aligned, so no structure can describe their columns; leave it out"))
	case o.Values.Structure != nil:
		s = o.Values.Structure
	case o.Structure != "":
		s, err = Read(p.log, "structure", o.Structure, func(r io.Reader) (rnamodel.Structure, error) {
			return p.chooseStructure(r, reference)
		})
	case p.isBare && len(a.Structures) > 0 && (reference == nil || a.Structures[reference.Name] == ""):
		p.log.warn("The sequences' own structures are not used. To use one, name its sequence with --reference.")
	case a != nil && (a.Structure != "" || len(a.Structures) > 0):
		isOwn = true
		o.Structure = o.Alignment + " (its structure)"
		s, err = p.ownStructure(reference)
		err = in(o.Structure, err)
	}
	if s != nil && a != nil {
		s, err = p.onRows(s, reference)
		err = in(o.Structure, err)
	}
	if err != nil && isOwn && o.ReplacesStructure {
		p.log.warn("The alignment's own structure is set aside, since it is broken. %s", brief(err))
		o.Structure = ""
		return nil
	}
	p.Structure = s
	if s != nil && a != nil && !p.awaitsAlignment() {
		p.judgeStructure()
	}
	return err
}

func (p *Inputs) reference() (*msa.Sequence, error) {
	if p.options.Reference == "" || p.Alignment == nil {
		return nil, nil
	}
	finder := names.Tips(starOf(p.Alignment))
	tip, err := finder.One(p.options.Reference)
	if err != nil {
		return nil, fmt.Errorf("--reference: %w", err)
	}
	p.log.Note(finder.Notes...)
	return &p.Alignment.Sequences[tip-1], nil
}

func bases(s *msa.Sequence) int { return len(s.Bases) - bytes.Count(s.Bases, []byte{msa.Gap}) }

// chooseStructure returns the structure of a file that the reference names, or else its first.
func (p *Inputs) chooseStructure(r io.Reader, reference *msa.Sequence) (rnamodel.Structure, error) {
	text, err := textio.Read(r)
	if err != nil {
		return nil, err
	}
	if strings.HasPrefix(strings.TrimSpace(text), "# STOCKHOLM") && strings.Contains(text, "#=GC SS_cons") {
		return rnamodel.ReadStructure(strings.NewReader(text))
	}
	sites := 0
	if reference != nil {
		sites = bases(reference)
	} else if p.Alignment != nil {
		sites = p.Alignment.Columns()
	}
	records, err := pairing.Records(text, sites)
	if err != nil {
		return nil, err
	}
	chosen := slices.IndexFunc(records, func(r pairing.Record) bool {
		return reference != nil && (r.Names(reference.Name) || r.Names(p.options.Reference))
	})
	if chosen < 0 && len(records) > 1 {
		p.log.warn("%s holds %d structures, and the first is used. For that of one sequence, give its name to --reference.",
			p.options.Structure, len(records))
	}
	return records[max(0, chosen)].Partners, records[max(0, chosen)].Err
}

func (p *Inputs) ownStructure(reference *msa.Sequence) (rnamodel.Structure, error) {
	a := p.Alignment
	if reference != nil && a.Structures[reference.Name] != "" {
		return rnamodel.ParseStructure(a.Structures[reference.Name])
	}
	if a.Structure != "" {
		return rnamodel.ParseStructure(a.Structure)
	}
	var all [][]int
	for _, s := range a.Sequences {
		text, known := a.Structures[s.Name]
		if !known {
			continue
		}
		partners, err := pairing.Parse(text)
		if err == nil && len(partners) != a.Columns() {
			err = fmt.Errorf("it has %d columns but the alignment has %d; give it one symbol for each", len(partners), a.Columns())
		}
		if err != nil {
			return nil, fmt.Errorf("the structure of %s: %w", textio.Excerpt(s.Name), err)
		}
		all = append(all, partners)
	}
	if len(all) == 0 {
		return nil, fmt.Errorf("no structure bears the name of a sequence; correct the names, or pass --structure")
	}
	consensus := rnamodel.Structure(pairing.Majority(all))
	p.log.warn("The sequences have structures of their own, so a consensus is formed: the %d pairs that more than half of "+
		"those %d structures have. Choose another with --structure or --reference.", len(consensus.Pairs()), len(all))
	return consensus, nil
}

// onAlignment lays a structure on the alignment's columns. With a reference it may be that of its bases alone.
func onAlignment(s rnamodel.Structure, a *msa.Alignment, reference *msa.Sequence) (rnamodel.Structure, error) {
	if len(s) == a.Columns() {
		return s, nil
	}
	if len(s) == len(a.CoreColumns) && (reference == nil || len(s) != bases(reference)) {
		core := bytes.Repeat([]byte{msa.Gap}, a.Columns())
		for _, site := range a.CoreColumns {
			core[site] = 'N'
		}
		return s.OnRow(core)
	}
	if reference != nil {
		return onReference(s, reference)
	}
	mend := "give it one symbol for each column, or name with --reference the ungapped sequence that it describes"
	if i := slices.IndexFunc(a.Sequences, func(q msa.Sequence) bool { return bases(&q) == len(s) }); i >= 0 {
		mend += fmt.Sprintf(" (%q has that many bases)", a.Sequences[i].Name)
	}
	return nil, fmt.Errorf("the structure has %d columns but the alignment has %d; %s", len(s), a.Columns(), mend)
}

func onReference(s rnamodel.Structure, reference *msa.Sequence) (rnamodel.Structure, error) {
	mapped, err := s.OnRow(reference.Bases)
	if err != nil {
		return nil, fmt.Errorf("it does not fit %q: %w; name the sequence that it was made for", reference.Name, err)
	}
	return mapped, nil
}
