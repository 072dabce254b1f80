package load

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"rnamf/internal/format/textio"
	"rnamf/internal/model/census"
	"rnamf/msa"
	"rnamf/rnamodel"
	"rnamf/tree"
)

// Options names the inputs. An empty path is an input that was not given.
type Options struct {
	Tree, Alignment, Structure string
	Values                     Values          // each stands in place of a path
	Example                    string          // supplies those of the three that are not given
	Family                     string          // the ID, accession or number of a record
	TreeIndex                  int             // from 1; 0 takes the first, with a warning if there are more
	Reference                  string          // the sequence whose own structure is given
	Prune                      bool            // drop tips and sequences that do not match
	Scale                      float64         // multiplies the branch lengths, if positive
	Params                     rnamodel.Params // to judge the tree's unit and count the helices; by default the default ones
	FreeLengths                bool            // the lengths will be fitted, so they may be missing or in any unit
	FreeRates                  bool            // the rates will be fitted, so the lengths may be in any unit
	NeedsNoStructure           bool            // without one, every site is unpaired
	NeedsResolution            bool            // large polytomies would mislead
	TreeIsStart                bool            // a search will change it, so only the tree that is found gets rooted
	ReplacesTree               bool            // the alignment's own is set aside if it is broken or stale
	ReplacesStructure          bool            // and likewise its own structure
	AllTrees                   bool            // every tree of the file is wanted
	NeedsNoTree                bool            // none is read
	Constraint                 string          // the path of a tree whose splits are known
	Keep                       string          // that of what is known of the structure; the rest is to be predicted
	Rooting
	Aligning
	Dividing
}

// Inputs is whatever could be read. The tree is as its file has it.
type Inputs struct {
	Tree         *tree.Tree
	Alignment    *msa.Alignment
	Structure    rnamodel.Structure
	Parts        rnamodel.Parts
	trees        []*tree.Tree   // all of the file
	isOwnTree    bool           // the alignment's file has it
	analysed     *msa.Alignment // without the sequences that are pruned
	census       *census.Census // held, so that every step finds this one
	isBare       bool           // the sequences came without gaps, and are only padded
	owner        string         // the sequence that the structure is of, if it is not of all
	added        []msa.Sequence
	aligned      int      // how many of the last rows the job itself has aligned
	genes        []gene   // if the alignment is a folder's
	alignedGenes []string // those of them that the job itself has aligned
	unpaired     []int    // the sites of the parts that have no pairs
	kept         Kept
	constraint   *tree.Tree // as its file has it
	options      Options
	log          *Log
}

// Parts reads each input that is given. On an error it still returns those that were sound.
func Parts(l *Log, o Options) (*Inputs, error) {
	if err := o.takeValues(); err != nil {
		return &Inputs{}, err
	}
	if o.Example != "" {
		if !slices.Contains(Examples(), o.Example) {
			return &Inputs{}, fmt.Errorf("there is no example %q; choose from %s", o.Example, strings.Join(Examples(), ", "))
		}
		base := examplePrefix + o.Example
		o.Alignment = cmp.Or(o.Alignment, base+".fasta")
		if o.Constraint == "" {
			o.Tree = cmp.Or(o.Tree, base+".nwk")
		}
		if !o.predictsAnyway() {
			o.Structure = cmp.Or(o.Structure, base+".dbn")
		}
	}
	if o.Params.Loop.Rate == 0 {
		o.Params = rnamodel.DefaultParams()
	}
	p := &Inputs{options: o, log: l}
	err := errors.Join(p.readAlignment(), p.readAdded(), p.readTree(), p.readStructure(), p.readKept(), p.readConstraint(), p.divide())
	p.reviewRows()
	return p, err
}

// predictsAnyway reports whether a structure would be of no use, since the job is to predict its own.
func (o *Options) predictsAnyway() bool { return o.Keep != "" && !o.ReplacesStructure }

func (p *Inputs) readAlignment() error {
	if isFolder(p.options.Partitions) {
		return p.readFolder()
	}
	path := p.options.Alignment
	if path == "" || p.options.Values.Alignment != nil {
		return in(path, p.takeRows(p.options.Values.Alignment))
	}
	read := msa.Read
	if p.options.Aligns {
		read = msa.ReadSequences
	}
	records, err := Read(p.log, "alignment", path, read)
	if err != nil {
		return err
	}
	a, err := chooseRecord(records, p.options.Family)
	if err != nil {
		return in(path, err)
	}
	p.log.Warn(a.Notes...)
	return in(path, p.takeRows(a))
}

func chooseRecord(records []*msa.Alignment, want string) (*msa.Alignment, error) {
	var families textio.Offenders
	for i, a := range records {
		isWanted := want != "" && slices.Contains([]string{a.ID, a.Accession, fmt.Sprint(i + 1)}, want)
		if isWanted || want == "" && len(records) == 1 {
			return a, nil
		}
		families.Add("%d %q %q (%d sequences)", i+1, a.Accession, a.ID, len(a.Sequences))
	}
	const mend = "Give --family a number, accession or ID from this list."
	return nil, families.Err("no single family is chosen among those in the file", mend)
}
