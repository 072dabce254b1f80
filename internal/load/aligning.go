package load

import (
	"bytes"
	"errors"
	"slices"

	"rnamf/internal/format/textio"
	"rnamf/msa"
	"rnamf/rnamodel"
)

// Aligning says what a job does about rows that are not aligned. The zero value refuses them.
type Aligning struct {
	Aligns   bool   // bare sequences
	Realigns bool   // an alignment too
	Added    string // the path of sequences to add to the alignment
}

// awaitsAlignment reports whether the rows only stand in for those that the job will align.
func (p *Inputs) awaitsAlignment() bool {
	return p.Alignment != nil && (p.isBare || p.options.Realigns || p.options.Added != "")
}

// takeRows pads bare sequences with gaps, so that the other inputs can be checked against them before they are aligned.
func (p *Inputs) takeRows(a *msa.Alignment) error {
	p.Alignment = a
	if a == nil {
		return nil
	}
	p.isBare = !a.IsAligned()
	if a.StrandBreaks != nil && p.awaitsAlignment() {
		p.Alignment = nil
		return errors.New("the rows have two strands, which cannot be aligned together; align each apart, and join them with &")
	}
	if !p.isBare {
		return nil
	}
	longest := slices.MaxFunc(a.Sequences, func(s, t msa.Sequence) int { return len(s.Bases) - len(t.Bases) })
	padded := *a
	padded.Sequences = slices.Clone(a.Sequences)
	for i, s := range a.Sequences {
		padded.Sequences[i].Bases = slices.Concat(s.Bases, bytes.Repeat([]byte{msa.Gap}, len(longest.Bases)-len(s.Bases)))
	}
	p.Alignment = &padded
	return nil
}

func (p *Inputs) readAdded() error {
	path := p.options.Added
	if path == "" {
		return nil
	}
	records, err := Read(p.log, "added sequences", path, msa.ReadSequences)
	if err != nil || p.Alignment == nil {
		return err
	}
	if p.isBare {
		return in(p.options.Alignment, errors.New("these sequences are not aligned, so none can be added; align both files as one"))
	}
	for _, record := range records {
		p.log.Warn(record.Notes...)
		p.added = append(p.added, record.Sequences...)
		if record.StrandBreaks != nil {
			return in(path, errors.New("the rows have two strands; add each to an alignment of its own"))
		}
	}
	var clashes textio.Offenders
	isTaken := map[string]bool{}
	for _, s := range slices.Concat(p.Alignment.Sequences, p.added) {
		if isTaken[s.Name] {
			clashes.Add("%s", textio.Excerpt(s.Name))
		}
		isTaken[s.Name] = true
	}
	return in(path, clashes.Err("sequences have the name of one in the alignment", "Rename them, or leave them out."))
}

// onRows lays a structure on the columns. Bare sequences have none that it could describe, so it must be that of one.
func (p *Inputs) onRows(s rnamodel.Structure, reference *msa.Sequence) (rnamodel.Structure, error) {
	if reference != nil {
		p.owner = reference.Name
	}
	switch {
	case !p.isBare:
		return onAlignment(s, p.Alignment, reference)
	case reference == nil:
		return nil, errors.New("the sequences are not aligned, so a structure must be that of one of them; " +
			"name it with --reference. If this should be an alignment, check that the file is whole")
	}
	return onReference(s, reference)
}

// Rows returns all that are to be aligned, or to be added to, and any that are to be added. It is for a draft that
// AwaitsAlignment.
func (d Draft) Rows() (all *msa.Alignment, added []msa.Sequence) {
	return d.inputs.Alignment, d.inputs.added
}

// Aligned returns the draft with the rows as they have been aligned. If some were added, keptColumns says where the columns
// of the others are now. Any given structure moves with its bases.
func (d Draft) Aligned(a *msa.Alignment, keptColumns []int) (Draft, error) {
	before, p := d.inputs, *d.inputs
	named := *a
	named.ID = before.Alignment.ID
	named.Accession = before.Alignment.Accession
	p.Alignment = &named
	p.options.Aligning = Aligning{}
	p.isBare = false
	p.aligned = len(a.Sequences)
	if before.added != nil {
		p.aligned = len(before.added)
	}
	p.Structure = nil
	if d.HasStructure {
		p.Structure = before.movedStructure(a, keptColumns)
		p.judgeStructure()
	}
	var err error
	p.kept, err = before.movedKept(a, keptColumns)
	if err != nil {
		return d, AsFault(err)
	}
	p.reviewRows()
	after, err := p.draft(nil)
	return after, AsFault(err)
}
