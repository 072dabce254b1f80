// Package outdir writes a folder of results whole or not at all, and keeps the checkpoint of the run that fills it.
package outdir

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Summary is the file that lists the others, under "files". It is the last to appear and the first to go,
// so a folder that has it is complete.
const Summary = "summary.json"

// File is a result that is yet to be written.
type File struct {
	Name  string
	Write func(io.Writer) error
}

// Results is all the files of a run.
type Results struct {
	Files []File
	// Summary writes that file, given the checksum of each of the others.
	Summary func(w io.Writer, checksums map[string]string) error
}

// Dir is a folder that this run alone may fill, from Claim until Release.
type Dir struct {
	path       string // as the user wrote it
	resolved   string
	force      bool        // replace earlier results
	checkpoint *Checkpoint // if the run keeps one
	hidden     []*hidden   // the run's own, and then any others that earlier runs left
}

// stagingPrefix starts the name of the folder that a run's results are written in.
const stagingPrefix = "partial-"

// Claim checks, before any work is done, that results can go to a folder, and keeps other runs away from it.
func Claim(path string, force bool) (*Dir, error) {
	const mend = "choose another folder with -o"
	if path == "" {
		return nil, errors.New("the name of the output folder is empty; give one with -o")
	}
	resolved, err := resolve(path)
	if err != nil {
		return nil, fmt.Errorf("%w; mend it, or %s", err, mend)
	}
	d := &Dir{path: path, resolved: resolved, force: force}
	if _, err := d.isEmpty(); err != nil {
		return nil, fmt.Errorf("%s cannot be the output folder (%w); %s", path, errors.Unwrap(err), mend)
	}
	switch err = d.holdHidden(); {
	case errors.Is(err, ErrBusy):
		err = fmt.Errorf("%s is in use: %w; wait for that to end, or %s", path, err, mend)
	case err != nil:
		err = fmt.Errorf("%s cannot be written (%w); %s", path, err, mend)
	case !d.mayFill():
		err = fmt.Errorf("%s is not empty; %s, or pass --force to replace earlier results in it", path, mend)
	default:
		return d, nil
	}
	d.Release()
	return nil, err
}

// holdHidden takes a hidden folder of its own before it looks for others, so that of two runs which began before and
// after the folder was made, at least one sees the other.
func (d *Dir) holdHidden() error {
	folders := hiddenFolders(d.resolved)
	own := slices.IndexFunc(folders, func(folder string) bool { return exists(filepath.Dir(folder)) })
	if own < 0 {
		return fs.ErrNotExist
	}
	for i, folder := range slices.Concat(folders[own:own+1], folders[:own], folders[own+1:]) {
		if i > 0 && !exists(folder) {
			continue
		}
		held, err := hold(folder)
		if err != nil {
			return err
		}
		d.hidden = append(d.hidden, held)
		if err := held.clear(stagingPrefix); err != nil {
			return err
		}
	}
	return nil
}

// IsLocked reports whether a second run would be refused. If not, it still cannot mix its results with these.
func (d *Dir) IsLocked() bool { return d.hidden[0].lock != nil }

// Release lets other runs have the folder. Call it once.
func (d *Dir) Release() {
	for _, h := range d.hidden {
		h.release()
	}
}

// isEmpty reports whether the folder holds nothing but our hidden ones.
func (d *Dir) isEmpty() (bool, error) {
	entries, err := os.ReadDir(d.resolved)
	if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	isOurs := func(entry fs.DirEntry) bool { return entry.IsDir() && strings.HasPrefix(entry.Name(), hiddenPrefix) }
	return len(slices.DeleteFunc(entries, isOurs)) == 0, err
}

func (d *Dir) mayFill() bool {
	empty, err := d.isEmpty()
	return err == nil && (empty || d.force)
}

// Write writes the results, and then drops any checkpoint. The inputs of the run are never lost. It returns a note
// for each file that it gave another name so as not to lose it.
func (d *Dir) Write(ctx context.Context, threads int, results Results, inputs []fs.FileInfo) (notes []string, err error) {
	staging, err := d.hidden[0].makeFolder(stagingPrefix)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(staging)) }()
	fresh := filepath.Join(staging, "new")
	if err := os.Mkdir(fresh, 0o777); err != nil {
		return nil, err
	}
	if err := results.write(ctx, threads, fresh); err != nil {
		return nil, err
	}
	if notes, err = d.moveIn(staging, fresh, results.Files, inputs); err != nil {
		return nil, err
	}
	return notes, d.dropCheckpoints()
}

func (d *Dir) moveIn(aside, fresh string, files []File, inputs []fs.FileInfo) (notes []string, err error) {
	if parent := filepath.Dir(d.resolved); !exists(d.resolved) {
		syncFolder(fresh)
		if err := os.MkdirAll(parent, 0o777); err != nil {
			return nil, err
		}
		if err := os.Rename(fresh, d.resolved); err == nil || !exists(d.resolved) {
			syncFolder(parent)
			return nil, err
		}
	}
	release, err := d.guardSwap()
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, release()) }()
	if !d.mayFill() {
		return nil, fmt.Errorf("%s was filled by something else during the run, and is left as it is", d.path)
	}
	defer syncFolder(d.resolved)
	return d.replace(aside, fresh, files, inputs)
}

// Join returns the path of a file in the folder, as the user would write it.
func (d *Dir) Join(name string) string {
	const separator = string(filepath.Separator)
	return strings.TrimSuffix(d.path, separator) + separator + name
}
