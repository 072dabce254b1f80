package report

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"rnamf/internal/app/outdir"
)

// Output is the user's choices about the files.
type Output struct {
	GuardNames bool     // against spreadsheets
	Gzip       bool     // the tables
	Only, Skip []string // names of files
}

// fileNames lists every file that a command may write, but for the summary.
var fileNames = []string{
	"alignment.fasta", "ancestors.fasta", "ancestors.sto", "ancestors.tsv", "ancestral.state", "ancestral_gaps.tsv",
	"branches.tsv", "comparison.tsv",
	"draws_ancestors.tsv", "draws_history.tsv", "draws_states.tsv", "helices.tsv", "helix_branches.tsv", "history.tsv", "imputed.tsv",
	"indels.tsv",
	"marginals.tsv", "models.tsv", "network.json", "pair_changes.tsv", "pair_states.tsv", "pairs.tsv", "params.json", PageName,
	"statistics.tsv", "structure.dbn", "support.tsv", "support_helices.tsv", "tips.fasta", "tree.nexus", "tree.nwk",
}

// CheckFileNames reports whether each name is that of a result.
func CheckFileNames(names []string) error {
	for _, name := range names {
		if name != outdir.Summary && !slices.Contains(fileNames, name) {
			return fmt.Errorf("no result is called %q; choose from %s", name, strings.Join(fileNames, ", "))
		}
	}
	return nil
}

// Writes reports whether a file is wanted.
func (o Output) Writes(name string) bool {
	return (len(o.Only) == 0 || slices.Contains(o.Only, name)) && !slices.Contains(o.Skip, name)
}

func (o Output) apply(files []outdir.File) []outdir.File {
	files = slices.DeleteFunc(files, func(f outdir.File) bool { return !o.Writes(f.Name) })
	for i, f := range files {
		if o.Gzip && (strings.HasSuffix(f.Name, ".tsv") || strings.HasSuffix(f.Name, ".state")) {
			files[i] = gzipped(f)
		}
	}
	return files
}

func gzipped(f outdir.File) outdir.File {
	return outdir.File{Name: f.Name + ".gz", Write: func(w io.Writer) error {
		packer, err := gzip.NewWriterLevel(w, gzip.BestSpeed)
		if err != nil {
			return err
		}
		return errors.Join(f.Write(packer), packer.Close())
	}}
}

// openTable opens a table of a folder of results, which may be gzipped.
func openTable(dir fs.FS, name string) (io.ReadCloser, error) {
	plain, err := dir.Open(name)
	if !errors.Is(err, fs.ErrNotExist) {
		return plain, err
	}
	packed, packedErr := dir.Open(name + ".gz")
	if packedErr != nil {
		return nil, fmt.Errorf("%s was not written; run again without leaving it out", name)
	}
	unpacker, err := gzip.NewReader(packed)
	if err != nil {
		return nil, errors.Join(err, packed.Close())
	}
	return struct {
		io.Reader
		io.Closer
	}{unpacker, packed}, nil
}
