package kernel

import "golang.org/x/sys/cpu"

// vectorized honours GODEBUG=cpu.avx2=off.
var vectorized = cpu.X86.HasAVX2 && cpu.X86.HasFMA
