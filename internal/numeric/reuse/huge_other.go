//go:build !linux

package reuse

// PreferHugePages does nothing on this system.
func PreferHugePages[T any]([]T) {}
