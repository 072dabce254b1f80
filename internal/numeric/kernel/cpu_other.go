//go:build !amd64 && !arm64

package kernel

var vectorized, wide = false, false
