package main

import (
	"fmt"
	"strings"
)

// avx2 is amd64 with AVX2 and FMA. A vector is one Y register.
type avx2 struct{ listing }

var avx2Registers = []string{"AX", "BX", "CX", "DX", "SI", "DI", "R8", "R9", "R10", "R11", "R12", "R13"}

var avx2Operations = map[operation]string{
	add: "VADDPD", subtract: "VSUBPD", multiply: "VMULPD", divide: "VDIVPD", minimum: "VMINPD", maximum: "VMAXPD",
	greater: "VCMPPD $0x1e,", mask: "VANDPD", mulAdd: "VFMADD231PD",
}

func (*avx2) name(o operand) string {
	if a, inMemory := o.(address); inMemory {
		return fmt.Sprintf("%d(%s)", a.offset, avx2Registers[a.base])
	}
	return fmt.Sprintf("Y%d", o)
}

func (m *avx2) begin(k kernel) []register {
	return m.start(k, func(place string, dst register) { m.emit("MOVQ %s, %s", place, avx2Registers[dst]) })
}

func (m *avx2) end() {
	m.emit("VZEROUPPER")
	m.emit("RET")
}

func (m *avx2) load(dst vector, from address) { m.emit("VMOVUPD %s, Y%d", m.name(from), dst) }
func (m *avx2) store(to address, v vector)    { m.emit("VMOVUPD Y%d, %s", v, m.name(to)) }
func (m *avx2) zero(dst vector)               { m.emit("VXORPD Y%d, Y%[1]d, Y%[1]d", dst) }

func (m *avx2) loadEverywhere(dst vector, from address) { m.load(dst, from) }

func (m *avx2) prefetch(from address) { m.emit("PREFETCHT1 %s", m.name(from)) }

func (m *avx2) broadcast(dst vector, scalar address) {
	m.emit("%s %s, Y%d", m.inPrecision("VBROADCASTSD"), m.name(scalar), dst)
}

var toSingle = strings.NewReplacer("PD", "PS", "SD", "SS")

func (m *avx2) inPrecision(instruction string) string {
	if m.isSingle {
		return toSingle.Replace(instruction)
	}
	return instruction
}

func (m *avx2) convert(c conversion, v vector) {
	m.emit("%s Y%d, Y%[2]d", map[conversion]string{toFloat: "VCVTDQ2PS", toInteger: "VCVTTPS2DQ"}[c], v)
}

func (m *avx2) apply(op operation, dst, a vector, b operand) {
	m.emit("%s %s, Y%d, Y%d", m.inPrecision(avx2Operations[op]), m.name(b), a, dst)
}

func (m *avx2) mulAddScalar(sum, v vector, scalar address) {
	m.broadcast(spare, scalar)
	m.apply(mulAdd, sum, v, spare)
}

func (m *avx2) sumLanes(first vector) {
	a, b, c, d := first, first+1, first+2, first+3
	m.emit("VHADDPD Y%d, Y%d, Y%[2]d", b, a)           // a01 b01 a23 b23
	m.emit("VHADDPD Y%d, Y%d, Y%[2]d", d, c)           // c01 d01 c23 d23
	m.emit("VPERM2F128 $0x21, Y%d, Y%d, Y%d", c, a, b) // a23 b23 c01 d01
	m.emit("VBLENDPD $12, Y%d, Y%d, Y%[2]d", c, a)     // a01 b01 c23 d23
	m.apply(add, a, a, b)
}

func (m *avx2) set(dst register, value int)   { m.emit("MOVQ $%d, %s", value, avx2Registers[dst]) }
func (m *avx2) move(dst, src register)        { m.emit("MOVQ %s, %s", avx2Registers[src], avx2Registers[dst]) }
func (m *avx2) advance(r register, bytes int) { m.emit("ADDQ $%d, %s", bytes, avx2Registers[r]) }

func (m *avx2) index(dst, base, i register, shift int) {
	m.emit("LEAQ (%s)(%s*%d), %s", avx2Registers[base], avx2Registers[i], 1<<shift, avx2Registers[dst])
}

func (m *avx2) loadByte(dst register, from address) {
	m.emit("MOVBQZX %s, %s", m.name(from), avx2Registers[dst])
}

func (m *avx2) repeat(count register, body func()) {
	label := m.newLabel()
	body()
	m.emit("DECQ %s", avx2Registers[count])
	m.emit("JNZ %s", label)
}
