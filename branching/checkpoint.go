package branching

// Checkpoint keeps the state of a long run, so that the same run can later go on from it. Whoever provides one
// must make sure that it only ever serves the same inputs and settings. Methods may be called from several
// goroutines, for different keys.
type Checkpoint interface {
	// Load returns what was last saved under a key, or nil.
	Load(key string) []byte
	// Due reports whether a key's state is worth saving now.
	Due(key string) bool
	// Save replaces what a key holds. nil removes it.
	Save(key string, state []byte) error
}
