package outdir

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"

	"golang.org/x/sync/errgroup"

	"rnamf/internal/numeric/parallel"
)

func (r Results) write(ctx context.Context, threads int, folder string) error {
	var flushing errgroup.Group // apart from the threads, since it only waits for the disk
	sums := make([]string, len(r.Files))
	err := parallel.Each(ctx, threads, len(r.Files), func(ctx context.Context, _, i int) (err error) {
		sums[i], err = r.Files[i].create(ctx, folder, &flushing)
		return err
	})
	if err == nil {
		checksums := map[string]string{}
		for i, f := range r.Files {
			checksums[f.Name] = sums[i]
		}
		_, err = File{Summary, func(w io.Writer) error { return r.Summary(w, checksums) }}.create(ctx, folder, &flushing)
	}
	return errors.Join(err, flushing.Wait())
}

func (f File) create(ctx context.Context, folder string, flushing *errgroup.Group) (checksum string, err error) {
	named := func(err error) error {
		if err == nil {
			return nil
		}
		return fmt.Errorf("writing %s: %w", f.Name, err)
	}
	file, err := os.Create(filepath.Join(folder, f.Name))
	if err != nil {
		return "", named(err)
	}
	sum, large := newChecksum(), &largeWriter{file: file}
	err = f.Write(interruptible{ctx, io.MultiWriter(large, sum)})
	if err := cmp.Or(err, large.finish()); err != nil {
		return "", named(errors.Join(err, file.Close()))
	}
	flushing.Go(func() error { return named(closeDurably(file)) })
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

// syncFile is a variable, so that tests can see when it is called.
var syncFile = (*os.File).Sync

// closeDurably returns once a file is on the disk. A crash just after a rename could otherwise leave an empty file
// in the place of a good one.
func closeDurably(file *os.File) error {
	err := syncFile(file)
	if isUnsupported(err, runtime.GOOS) {
		err = nil
	}
	return errors.Join(err, file.Close())
}

// syncFolder puts a folder's list of names on the disk, on the systems that can.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = closeDurably(folder)
	}
}
