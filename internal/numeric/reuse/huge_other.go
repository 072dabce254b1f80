//go:build !linux

package reuse

// PreferHugePages does nothing on this system.
func PreferHugePages[T any]([]T) {}

// AllowHugePages does nothing on this system.
func AllowHugePages() {}

// HugePagesAllowed is false on this system.
func HugePagesAllowed() bool { return false }
