package kernel

import "unsafe"

// Prefetch starts to bring a value into the cache, and returns at once.
func Prefetch[T any](v *T) {
	const line = 64
	if vectorized {
		prefetchVector((*byte)(unsafe.Pointer(v)), int(unsafe.Sizeof(*v)+line-1)/line)
	}
}
