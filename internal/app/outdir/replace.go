package outdir

import (
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A checksum only has to show that nobody changed a file since we wrote it, and CRC-32 costs next to nothing.
func newChecksum() hash.Hash32            { return crc32.NewIEEE() }
func checksumText(sum hash.Hash32) string { return fmt.Sprintf("%08x", sum.Sum32()) }

func checksumOf(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	sum := newChecksum()
	_, err = io.Copy(sum, file)
	if errors.Join(err, file.Close()) != nil {
		return ""
	}
	return checksumText(sum)
}

// earlierRun is what a summary says of the files that its run wrote. Those of release 0.1 have no checksums.
type earlierRun struct {
	FormatVersion int               `json:"format_version"`
	Version       string            `json:"version"`
	CommandLine   []string          `json:"command_line"`
	Files         []string          `json:"files"`
	Checksums     map[string]string `json:"crc32"`
}

// earlierRun returns nothing if the folder's summary is not ours.
func (d *Dir) earlierRun() (run earlierRun) {
	data, err := os.ReadFile(filepath.Join(d.resolved, Summary))
	if err != nil || json.Unmarshal(data, &run) != nil ||
		run.FormatVersion == 0 || run.Version == "" || len(run.CommandLine) == 0 || run.CommandLine[0] != "rnamf" {
		return earlierRun{}
	}
	run.Files = append(run.Files, Summary)
	return run
}

// wrote reports whether the run can be shown to have written a file as it now is.
func (run earlierRun) wrote(path string, info fs.FileInfo) bool {
	name := info.Name()
	if !slices.Contains(run.Files, name) || !info.Mode().IsRegular() {
		return false
	}
	return name == Summary || run.Checksums == nil || run.Checksums[name] == checksumOf(path)
}

func isAmong(inputs []fs.FileInfo, path string) bool {
	info, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(inputs, func(input fs.FileInfo) bool { return os.SameFile(input, info) })
}

// spareName returns a free name for a file that has to make way, such as tree.old1.nwk.
func (d *Dir) spareName(name string) string {
	ending := filepath.Ext(name)
	for n := 1; ; n++ {
		spare := fmt.Sprintf("%s.old%d%s", strings.TrimSuffix(name, ending), n, ending)
		if !exists(filepath.Join(d.resolved, spare)) {
			return spare
		}
	}
}

type move struct{ from, to string }

// replace swaps new files for old in a folder that exists. It deletes only what an earlier run wrote and this one
// did not read. Any other file that is in the way gets another name.
func (d *Dir) replace(aside, fresh string, files []File, inputs []fs.FileInfo) (notes []string, err error) {
	earlier := d.earlierRun()
	var incoming []string
	for _, f := range files {
		incoming = append(incoming, f.Name)
	}
	incoming = append(incoming, Summary)
	var moves []move
	outgoing := slices.Concat([]string{Summary}, earlier.Files, incoming)
	for i, name := range outgoing {
		path := filepath.Join(d.resolved, name)
		info, err := os.Lstat(path)
		switch {
		case err != nil || name != filepath.Base(name) || slices.Index(outgoing, name) < i:
		case !isAmong(inputs, path) && earlier.wrote(path, info):
			moves = append(moves, move{path, filepath.Join(aside, "old-"+name)})
		case slices.Contains(incoming, name):
			spare := d.spareName(name)
			moves = append(moves, move{path, filepath.Join(d.resolved, spare)})
			notes = append(notes, fmt.Sprintf("The earlier %s is kept as %s.", d.Join(name), d.Join(spare)))
		}
	}
	for _, name := range incoming {
		moves = append(moves, move{filepath.Join(fresh, name), filepath.Join(d.resolved, name)})
	}
	return notes, moveAll(moves)
}

// moveAll undoes its moves if one fails.
func moveAll(moves []move) error {
	for i, m := range moves {
		if err := os.Rename(m.from, m.to); err != nil {
			for _, done := range slices.Backward(moves[:i]) {
				err = errors.Join(err, os.Rename(done.to, done.from))
			}
			return err
		}
	}
	return nil
}
