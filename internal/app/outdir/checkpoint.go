package outdir

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"
	"time"
)

// Checkpoint implements branching.Checkpoint, in a hidden folder beside the results. A short run never touches
// the disk: what it saves waits in memory until one interval has passed.
type Checkpoint struct {
	folder   string
	identity string // of the run
	interval time.Duration
	started  time.Time
	resumes  bool

	lock    sync.Mutex
	onDisk  bool
	waiting map[string][]byte
	savedAt map[string]time.Time
}

const checkpointPrefix = "checkpoint-"

// Checkpoint returns that of a run. Whatever a run of another identity saved is never used.
// The identity must do as the name of a file.
func (d *Dir) Checkpoint(identity string, interval time.Duration) *Checkpoint {
	name := checkpointPrefix + identity
	c := &Checkpoint{
		folder: filepath.Join(d.hidden[0].path, name), identity: identity, interval: interval, started: time.Now(),
		waiting: map[string][]byte{}, savedAt: map[string]time.Time{},
	}
	for _, h := range d.hidden {
		if folder := filepath.Join(h.path, name); exists(folder) {
			c.folder = folder
			c.resumes = true
			c.onDisk = true
			break
		}
	}
	d.checkpoint = c
	return c
}

// Resumes reports whether an earlier run of the same identity left something to go on from.
func (c *Checkpoint) Resumes() bool { return c.resumes }

// Kept reports whether there is something on the disk for a later run to go on from.
func (c *Checkpoint) Kept() bool {
	c.lock.Lock()
	defer c.lock.Unlock()
	return c.onDisk
}

// seal is written after a state, so that a damaged one, or one of another run, is taken for none.
func (c *Checkpoint) seal(state []byte) []byte {
	sum := sha256.New()
	sum.Write([]byte(c.identity))
	sum.Write(state)
	return sum.Sum(nil)
}

// Load implements branching.Checkpoint.
func (c *Checkpoint) Load(key string) []byte {
	if !c.resumes {
		return nil
	}
	data, err := os.ReadFile(filepath.Join(c.folder, key))
	end := len(data) - sha256.Size
	if err != nil || end < 0 || !bytes.Equal(data[end:], c.seal(data[:end])) {
		return nil
	}
	return data[:end]
}

// Due implements branching.Checkpoint. A key counts as saved when it is first asked about.
func (c *Checkpoint) Due(key string) bool {
	c.lock.Lock()
	defer c.lock.Unlock()
	if _, known := c.savedAt[key]; !known {
		c.savedAt[key] = time.Now()
	}
	return time.Since(c.savedAt[key]) >= c.interval
}

// Save implements branching.Checkpoint.
func (c *Checkpoint) Save(key string, state []byte) error {
	c.lock.Lock()
	defer c.lock.Unlock()
	c.waiting[key] = state
	if !c.onDisk && time.Since(c.started) < c.interval {
		return nil
	}
	if err := c.flush(); err != nil {
		return fmt.Errorf("saving a checkpoint: %w", err)
	}
	c.savedAt[key] = time.Now()
	return nil
}

func (c *Checkpoint) flush() error {
	if err := os.MkdirAll(c.folder, 0o700); err != nil {
		return err
	}
	c.onDisk = true
	for key, state := range c.waiting {
		if err := c.store(key, state); err != nil {
			return err
		}
		delete(c.waiting, key)
	}
	return nil
}

// store leaves the old state as it is until the new one is whole on the disk.
func (c *Checkpoint) store(key string, state []byte) error {
	path := filepath.Join(c.folder, key)
	if state == nil {
		return os.RemoveAll(path)
	}
	partial, err := os.CreateTemp(c.folder, "partial")
	if err != nil {
		return err
	}
	_, err = io.Copy(partial, io.MultiReader(bytes.NewReader(state), bytes.NewReader(c.seal(state))))
	if err = errors.Join(err, closeDurably(partial)); err != nil {
		return errors.Join(err, os.Remove(partial.Name()))
	}
	return os.Rename(partial.Name(), path)
}

// dropCheckpoints removes the run's own, and those of runs that are known to have ended.
func (d *Dir) dropCheckpoints() (err error) {
	if d.checkpoint != nil {
		err = os.RemoveAll(d.checkpoint.folder)
	}
	for _, h := range d.hidden {
		err = errors.Join(err, h.clear(checkpointPrefix))
	}
	return err
}
