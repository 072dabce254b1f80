// Package outdir writes a folder of results whole or not at all.
package outdir

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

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

// Dir is where results go.
type Dir struct {
	Path  string
	Force bool // replace earlier results
}

// Check reports, before any work is done, whether results can go to the folder.
func (d Dir) Check() error {
	entries, err := os.ReadDir(d.Path)
	switch {
	case d.Path == "":
		return errors.New("the name of the output folder is empty; give one with -o")
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%s cannot be the output folder (%w); choose another with -o", d.Path, errors.Unwrap(err))
	case len(entries) > 0 && !d.Force:
		return fmt.Errorf("%s is not empty; choose another folder with -o, or pass --force to replace earlier results in it", d.Path)
	}
	staging, err := d.stage()
	if err != nil {
		return fmt.Errorf("%s cannot be written (%w); choose another folder with -o", d.Path, errors.Unwrap(err))
	}
	return os.Remove(staging)
}

// stage makes a hidden folder in the nearest folder that exists, from which a rename is atomic.
func (d Dir) stage() (string, error) {
	near := filepath.Clean(d.Path)
	for _, err := os.Stat(near); errors.Is(err, fs.ErrNotExist) && near != filepath.Dir(near); _, err = os.Stat(near) {
		near = filepath.Dir(near)
	}
	return os.MkdirTemp(near, ".rnamf-partial-")
}

// Write writes the files, the Summary among them. It leaves alone any file that no earlier run wrote.
func (d Dir) Write(ctx context.Context, threads int, files []File) (err error) {
	staging, err := d.stage()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(staging)) }()
	fresh := filepath.Join(staging, "new")
	if err := os.Mkdir(fresh, 0o777); err != nil {
		return err
	}
	err = parallel.Each(ctx, threads, len(files), func(ctx context.Context, _, i int) error {
		file, err := os.Create(filepath.Join(fresh, files[i].Name))
		if err == nil {
			err = errors.Join(files[i].Write(interruptible{ctx, file}), file.Close())
		}
		if err != nil {
			return fmt.Errorf("writing %s: %w", files[i].Name, err)
		}
		return nil
	})
	if err != nil {
		return err
	}
	entries, err := os.ReadDir(d.Path)
	if errors.Is(err, fs.ErrNotExist) {
		if err := os.MkdirAll(filepath.Dir(filepath.Clean(d.Path)), 0o777); err != nil {
			return err
		}
		return os.Rename(fresh, filepath.Clean(d.Path))
	}
	if !d.Force && slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() != filepath.Base(staging) }) {
		return fmt.Errorf("%s was filled by something else during the run, and is left as it is", d.Path)
	}
	return d.replace(staging, fresh, files)
}

// replace swaps new files for old in a folder that exists, and undoes the swap if any step fails.
func (d Dir) replace(aside, fresh string, files []File) error {
	var old struct{ Files []string }
	if data, err := os.ReadFile(filepath.Join(d.Path, Summary)); err != nil || json.Unmarshal(data, &old) != nil {
		old.Files = nil
	}
	var incoming []string
	for _, f := range files {
		if f.Name != Summary {
			incoming = append(incoming, f.Name)
		}
	}
	var moves [][2]string
	outgoing := slices.Concat([]string{Summary}, old.Files, incoming)
	for i, name := range outgoing {
		info, err := os.Lstat(filepath.Join(d.Path, name))
		if err == nil && !info.IsDir() && name == filepath.Base(name) && slices.Index(outgoing, name) == i {
			moves = append(moves, [2]string{filepath.Join(d.Path, name), filepath.Join(aside, "old-"+name)})
		}
	}
	for _, name := range append(incoming, Summary) {
		moves = append(moves, [2]string{filepath.Join(fresh, name), filepath.Join(d.Path, name)})
	}
	for i, move := range moves {
		if err := os.Rename(move[0], move[1]); err != nil {
			for _, done := range slices.Backward(moves[:i]) {
				err = errors.Join(err, os.Rename(done[1], done[0]))
			}
			return err
		}
	}
	return nil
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
