package kernel

import "golang.org/x/sys/cpu"

// vectorized honours GODEBUG=cpu.avx2=off.
var vectorized = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// wide adds AVX-512 forms of a few kernels. It honours GODEBUG=cpu.avx512f=off.
var wide = vectorized && cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ
