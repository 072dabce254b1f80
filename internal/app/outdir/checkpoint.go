package outdir

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"
)

// Checkpoint implements branching.Checkpoint, in a hidden folder beside the results. A short run never touches
// the disk: what it saves waits in memory until one interval has passed.
type Checkpoint struct {
	folders  []string // where it may lie; the first is where it is written
	identity string   // of the run
	interval time.Duration
	started  time.Time
	resumes  bool

	lock    sync.Mutex
	onDisk  bool
	waiting map[string][]byte
	savedAt map[string]time.Time
}

const identityFile = "identity"

// Checkpoint returns that of a run. Whatever a run of another identity saved is never used.
func (d Dir) Checkpoint(identity string, interval time.Duration) *Checkpoint {
	c := &Checkpoint{
		folders: d.hidden(checkpointPrefix), identity: identity, interval: interval, started: time.Now(),
		waiting: map[string][]byte{}, savedAt: map[string]time.Time{},
	}
	for i, folder := range c.folders {
		if saved, err := os.ReadFile(filepath.Join(folder, identityFile)); err == nil && string(saved) == identity {
			c.folders[0], c.folders[i] = folder, c.folders[0]
			c.resumes = true
			c.onDisk = true
			break
		}
	}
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
	data, err := os.ReadFile(filepath.Join(c.folders[0], key))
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
	folder := c.folders[0]
	if !c.onDisk {
		err := errors.Join(removeAll(c.folders), os.Mkdir(folder, 0o700), writeWhole(folder, identityFile, []byte(c.identity)))
		if err != nil {
			return err
		}
		c.onDisk = true
	}
	for key, state := range c.waiting {
		var err error
		if state == nil {
			err = os.Remove(filepath.Join(folder, key))
		} else {
			err = writeWhole(folder, key, append(state, c.seal(state)...))
		}
		if err != nil && (state != nil || !errors.Is(err, fs.ErrNotExist)) {
			return err
		}
		delete(c.waiting, key)
	}
	return nil
}

// writeWhole leaves the old file as it is until the new one is complete.
func writeWhole(folder, name string, data []byte) error {
	partial := filepath.Join(folder, "partial")
	if err := os.WriteFile(partial, data, 0o600); err != nil {
		return err
	}
	return os.Rename(partial, filepath.Join(folder, name))
}

// DropCheckpoint removes any checkpoint of the folder, once it has its results.
func (d Dir) DropCheckpoint() error { return removeAll(d.hidden(checkpointPrefix)) }
