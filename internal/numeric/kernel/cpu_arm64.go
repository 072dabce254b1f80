package kernel

// Every arm64 processor has NEON.
var vectorized, wide = true, false
