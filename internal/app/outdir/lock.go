package outdir

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

// ErrBusy marks a folder that another run is working on.
var ErrBusy = errors.New("another run is writing to it")

const lockName = "lock"

// tryLock is a variable, so that tests can stand in a file system without locks.
var tryLock = (*flock.Flock).TryLock

// hidden is one of our hidden folders, held by this run. The system frees its lock however the run ends.
type hidden struct {
	path string
	lock *flock.Flock // nil if the file system has no locks
}

// hold makes a hidden folder if need be, and locks it.
func hold(path string) (*hidden, error) {
	// A run that ends removes the folder and its lock, perhaps between any two steps here.
	const attempts = 100
	for range attempts {
		if err := os.Mkdir(path, 0o777); err != nil && !errors.Is(err, fs.ErrExist) {
			return nil, err
		}
		lock := flock.New(filepath.Join(path, lockName), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
		switch locked, err := tryLock(lock); {
		case errors.Is(err, fs.ErrNotExist):
		case isUnsupported(err, runtime.GOOS) || errors.Is(err, syscall.ENOLCK):
			return &hidden{path: path}, nil
		case err != nil:
			return nil, err
		case !locked:
			return nil, ErrBusy
		case isInPlace(lock):
			return &hidden{path, lock}, nil
		default:
			if err := lock.Unlock(); err != nil {
				return nil, err
			}
		}
	}
	return nil, ErrBusy
}

// Package syscall has no names for these.
const (
	linuxNotSupported      = syscall.Errno(524) // ENOTSUPP, which leaks from the kernel on NFS and on Cray's DVS
	windowsInvalidFunction = syscall.Errno(1)   // "Incorrect function", as on WSL's drives and some shares
)

// isUnsupported reports whether an error is how some operating system says that a file system cannot do a thing.
func isUnsupported(err error, system string) bool {
	switch {
	case errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL):
		return true
	case system == "windows":
		return errors.Is(err, windowsInvalidFunction)
	}
	return errors.Is(err, linuxNotSupported)
}

func isInPlace(lock *flock.Flock) bool {
	held, heldErr := lock.Stat()
	named, namedErr := os.Stat(lock.Path())
	return heldErr == nil && namedErr == nil && os.SameFile(held, named)
}

// release leaves the folder only if a checkpoint or another run's work is in it. What it fails to remove is harmless.
func (h *hidden) release() {
	file := filepath.Join(h.path, lockName)
	removeErr := os.Remove(file) // before it is free, so that nobody can hold a file that is about to go
	if h.lock != nil {
		_ = h.lock.Unlock()
	}
	if removeErr != nil && runtime.GOOS == "windows" { // which removes no file that anyone has open
		_ = os.Remove(file)
	}
	_ = os.Remove(h.path)
}

// makeFolder makes one whose name no other run has.
func (h *hidden) makeFolder(prefix string) (string, error) {
	if err := os.MkdirAll(h.path, 0o777); err != nil { // without locks, another run may have removed it as empty
		return "", err
	}
	return os.MkdirTemp(h.path, prefix)
}

// clear removes what earlier runs left under some prefix. Without a lock it could be a live run's, and stays.
func (h *hidden) clear(prefix string) error {
	if h.lock == nil {
		return nil
	}
	entries, err := os.ReadDir(h.path)
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), prefix) {
			err = errors.Join(err, discard(filepath.Join(h.path, entry.Name())))
		}
	}
	return err
}

// discard renames a folder before it empties it. Where locks do not reach across machines, a run that is still
// writing there then fails, and cannot hand in a part of its files.
func discard(folder string) error {
	aside := folder + "~"
	if err := errors.Join(os.RemoveAll(aside), os.Rename(folder, aside)); err != nil && exists(folder) {
		return err
	}
	return os.RemoveAll(aside)
}

// longestSwap is far longer than it takes to move the files of a run.
const longestSwap = time.Minute

// guardSwap keeps two runs from moving files into the folder at once, even without locks, as only one can make a folder.
func (d *Dir) guardSwap() (release func() error, err error) {
	guard := filepath.Join(d.resolved, hiddenPrefix+"swap")
	if info, err := os.Stat(guard); err == nil && (d.IsLocked() || time.Since(info.ModTime()) > longestSwap) {
		_ = os.Remove(guard) // a killed run left it; if it stays, the next step says so
	}
	if err = os.Mkdir(guard, 0o777); errors.Is(err, fs.ErrExist) {
		err = fmt.Errorf("%s: %w", d.path, ErrBusy)
	}
	return func() error { return os.Remove(guard) }, err
}
