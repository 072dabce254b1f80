// Package outdir writes a folder of results whole or not at all, and keeps the checkpoint of the run that fills it.
package outdir

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"rnamf/internal/numeric/parallel"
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

// Dir is where results go.
type Dir struct {
	Path   string
	Force  bool          // replace earlier results
	Inputs []fs.FileInfo // the files that this run read, which are never lost
}

// The names of our own hidden folders start with these.
const (
	stagingPrefix    = ".rnamf-partial-"
	checkpointPrefix = ".rnamf-checkpoint-"
)

func isOurs(entry fs.DirEntry) bool {
	return entry.IsDir() && (strings.HasPrefix(entry.Name(), stagingPrefix) || strings.HasPrefix(entry.Name(), checkpointPrefix))
}

// isEmpty reports whether the folder holds nothing but our hidden ones.
func (d Dir) isEmpty() (bool, error) {
	entries, err := os.ReadDir(d.Path)
	if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	return len(slices.DeleteFunc(entries, isOurs)) == 0, err
}

// places lists the folder and those above it, nearest first.
func (d Dir) places() []string {
	path, err := filepath.Abs(d.Path)
	if err != nil {
		path = filepath.Clean(d.Path)
	}
	places := []string{path}
	for ; path != filepath.Dir(path); path = filepath.Dir(path) {
		places = append(places, filepath.Dir(path))
	}
	return places
}

// hidden lists where a hidden folder for this one may lie: in the nearest folder that exists, from which a rename
// is atomic, or further up if that is newer than it. Its name is this folder's alone, so other runs leave it be.
func (d Dir) hidden(prefix string) (paths []string) {
	places := d.places()
	sum := sha256.Sum256([]byte(places[0]))
	for _, place := range places {
		if _, err := os.Stat(place); err == nil || len(paths) > 0 || place == filepath.Dir(place) {
			paths = append(paths, filepath.Join(place, fmt.Sprintf("%s%x", prefix, sum[:6])))
		}
	}
	return paths
}

func removeAll(paths []string) (err error) {
	for _, path := range paths {
		if _, missing := os.Lstat(path); missing == nil {
			err = errors.Join(err, os.RemoveAll(path))
		}
	}
	return err
}

// Check reports, before any work is done, whether results can go to the folder.
func (d Dir) Check() error {
	if d.Path == "" {
		return errors.New("the name of the output folder is empty; give one with -o")
	}
	for _, place := range d.places() {
		_, linkErr := os.Lstat(place)
		if _, err := os.Stat(place); err != nil && linkErr == nil {
			return fmt.Errorf("%s is a link that leads nowhere; mend it, or choose another folder with -o", place)
		}
	}
	switch empty, err := d.isEmpty(); {
	case err != nil:
		return fmt.Errorf("%s cannot be the output folder (%w); choose another with -o", d.Path, errors.Unwrap(err))
	case !empty && !d.Force:
		return fmt.Errorf("%s is not empty; choose another folder with -o, or pass --force to replace earlier results in it", d.Path)
	}
	staging, err := d.stage()
	if err != nil {
		return fmt.Errorf("%s cannot be written (%w); choose another folder with -o", d.Path, err)
	}
	return os.Remove(staging)
}

// stage makes the hidden folder that results are written in, and clears away any that a killed run left.
func (d Dir) stage() (string, error) {
	paths := d.hidden(stagingPrefix)
	if err := removeAll(paths); err != nil {
		return "", err
	}
	return paths[0], os.Mkdir(paths[0], 0o700)
}

// Write writes the results. It returns a note for each file that it gave another name so as not to lose it.
func (d Dir) Write(ctx context.Context, threads int, results Results) (notes []string, err error) {
	staging, err := d.stage()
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
	if _, err := os.Stat(d.Path); errors.Is(err, fs.ErrNotExist) {
		if err := os.MkdirAll(filepath.Dir(filepath.Clean(d.Path)), 0o777); err != nil {
			return nil, err
		}
		return nil, os.Rename(fresh, filepath.Clean(d.Path))
	}
	if empty, _ := d.isEmpty(); !empty && !d.Force {
		return nil, fmt.Errorf("%s was filled by something else during the run, and is left as it is", d.Path)
	}
	return d.replace(staging, fresh, results.Files)
}

func (r Results) write(ctx context.Context, threads int, folder string) error {
	sums := make([]string, len(r.Files))
	err := parallel.Each(ctx, threads, len(r.Files), func(ctx context.Context, _, i int) (err error) {
		sums[i], err = r.Files[i].create(ctx, folder)
		return err
	})
	if err != nil {
		return err
	}
	checksums := map[string]string{}
	for i, f := range r.Files {
		checksums[f.Name] = sums[i]
	}
	_, err = File{Summary, func(w io.Writer) error { return r.Summary(w, checksums) }}.create(ctx, folder)
	return err
}

func (f File) create(ctx context.Context, folder string) (checksum string, err error) {
	sum := newChecksum()
	file, err := os.Create(filepath.Join(folder, f.Name))
	if err == nil {
		err = errors.Join(f.Write(interruptible{ctx, io.MultiWriter(file, sum)}), file.Close())
	}
	if err != nil {
		return "", fmt.Errorf("writing %s: %w", f.Name, err)
	}
	return checksumText(sum), nil
}

type interruptible struct {
	ctx context.Context
	io.Writer
}

func (w interruptible) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.Writer.Write(p)
}
