//go:build !amd64

package kernel

var vectorized = false
