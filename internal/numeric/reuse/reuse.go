// Package reuse resizes working memory without giving it back.
package reuse

// Sized returns a slice of n elements, in the memory of v if that is enough. Their values are arbitrary.
func Sized[T any](v []T, n int) []T {
	if cap(v) < n {
		v = make([]T, n, n+n/16)
		PreferHugePages(v)
	}
	return v[:n]
}

// Zeroed is Sized with every element zero.
func Zeroed[T any](v []T, n int) []T {
	v = Sized(v, n)
	clear(v)
	return v
}
