package outdir

import (
	"os"
	"unsafe"

	"golang.org/x/sync/errgroup"
)

const (
	// cachedBytes is how much of a file goes through the system's cache. The rest would only push other data out of it,
	// and filling it can take longer than making the text.
	cachedBytes = 16 << 20
	// A write past the cache must start and end at a multiple of the disk's block, in the file and in memory.
	blockBytes = 4096
	chunkBytes = 512 * blockBytes
)

// largeWriter sends the end of a large file straight to the disk, a chunk at a time, while the next one is filled.
type largeWriter struct {
	file          *os.File
	cached        int
	filling, sent []byte
	sending       errgroup.Group
}

func (w *largeWriter) Write(p []byte) (int, error) {
	size := len(p)
	if start := p[:min(size, cachedBytes-w.cached)]; len(start) > 0 {
		if n, err := w.file.Write(start); err != nil {
			return n, err
		}
		w.cached += len(start)
		p = p[len(start):]
	}
	if len(p) > 0 && w.filling == nil {
		w.filling, w.sent = alignedChunk(), alignedChunk()
		bypassCache(w.file, true)
	}
	for len(p) > 0 {
		n := min(len(p), chunkBytes-len(w.filling))
		w.filling = append(w.filling, p[:n]...)
		p = p[n:]
		if len(w.filling) < chunkBytes {
			break
		}
		if err := w.sending.Wait(); err != nil {
			return size - len(p), err
		}
		w.filling, w.sent = w.sent[:0], w.filling
		w.sending.Go(w.send)
	}
	return size, nil
}

func alignedChunk() []byte {
	memory := make([]byte, chunkBytes+blockBytes)
	skipped := -uintptr(unsafe.Pointer(&memory[0])) % blockBytes
	return memory[skipped:][:0]
}

// send tries again through the cache, since some file systems refuse only once they are written to.
func (w *largeWriter) send() error {
	n, err := w.file.Write(w.sent)
	if err != nil {
		bypassCache(w.file, false)
		_, err = w.file.Write(w.sent[n:])
	}
	return err
}

// finish writes what is left. It must be called after a failure too, before the file is closed.
func (w *largeWriter) finish() error {
	if err := w.sending.Wait(); err != nil || len(w.filling) == 0 {
		return err
	}
	bypassCache(w.file, false)
	_, err := w.file.Write(w.filling)
	return err
}
