package outdir

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"syscall"

	"rnamf/internal/numeric/parallel"
)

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
		err = writeDurably(file, func(w io.Writer) error { return f.Write(interruptible{ctx, io.MultiWriter(w, sum)}) })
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

// writeDurably fills and closes a file, and returns once it is on the disk. A crash just after a rename could otherwise leave
// an empty file in the place of a good one.
func writeDurably(file *os.File, write func(io.Writer) error) error {
	err := write(file)
	if err == nil {
		err = flushToDisk(file)
	}
	return errors.Join(err, file.Close())
}

// syncFile is a variable, so that tests can see when it is called.
var syncFile = (*os.File).Sync

func flushToDisk(file *os.File) error {
	if err := syncFile(file); !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, syscall.EINVAL) {
		return err
	}
	return nil
}

// syncFolder puts a folder's list of names on the disk, on the systems that can.
func syncFolder(path string) {
	if folder, err := os.Open(path); err == nil {
		_ = errors.Join(syncFile(folder), folder.Close())
	}
}
