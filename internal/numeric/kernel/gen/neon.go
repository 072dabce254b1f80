package main

import "fmt"

// neon is arm64. Vector v is the two registers V(2v) and V(2v+1), of two lanes each.
type neon struct{ listing }

// instruction is one that Go's assembler lacks, on three registers of two float64.
type instruction struct {
	name   string
	opcode uint32
}

var (
	neonOperations = map[operation]instruction{
		add: {"FADD", 0x4e60d400}, subtract: {"FSUB", 0x4ee0d400}, multiply: {"FMUL", 0x6e60dc00},
		divide: {"FDIV", 0x6e60fc00}, minimum: {"FMIN", 0x4ee0f400}, maximum: {"FMAX", 0x4e60f400},
		greater: {"FCMGT", 0x6ee0e400}, mask: {"AND", 0x4e201c00}, mulAdd: {"FMLA", 0x4e60cc00},
	}
	addPairs        = instruction{"FADDP", 0x6e60d400}
	mulAddByElement = instruction{"FMLA (by element 0)", 0x4fc01000}
	neonConversions = map[conversion]instruction{toFloat: {"SCVTF", 0x4e21d800}, toInteger: {"FCVTZS", 0x4ea1b800}}
)

// doubleBit is set in an instruction on float64, and clear in its form for float32.
const doubleBit = 1 << 22

func (v vector) low() uint32  { return 2 * uint32(v) }
func (v vector) high() uint32 { return 2*uint32(v) + 1 }

func (m *neon) encode(i instruction, dst, a, b uint32) {
	if m.isSingle {
		i.opcode &^= doubleBit
	}
	m.emit("WORD $0x%08x // %s V%d, V%d, V%d", i.opcode|b<<16|a<<5|dst, i.name, dst, a, b)
}

func (*neon) name(a address) string { return fmt.Sprintf("%d(R%d)", a.offset, a.base) }

func (m *neon) begin(k kernel) []register {
	return m.start(k, func(place string, dst register) { m.emit("MOVD %s, R%d", place, dst) })
}

func (m *neon) end() { m.emit("RET") }

// reachesPair reports whether one instruction can move both halves.
func reachesPair(a address) bool { return a.offset >= -1024 && a.offset <= 1008 }

func (m *neon) load(dst vector, from address) {
	if reachesPair(from) {
		m.emit("FLDPQ %s, (F%d, F%d)", m.name(from), dst.low(), dst.high())
		return
	}
	m.emit("FMOVQ %s, F%d", m.name(from), dst.low())
	m.emit("FMOVQ %s, F%d", m.name(from.base.at(from.offset+lanesSize/2)), dst.high())
}

func (m *neon) loadEverywhere(dst vector, from address) { m.load(dst, from) }

func (m *neon) prefetch(from address) { m.emit("PRFM %s, PLDL2KEEP", m.name(from)) }

func (m *neon) store(to address, v vector) {
	if reachesPair(to) {
		m.emit("FSTPQ (F%d, F%d), %s", v.low(), v.high(), m.name(to))
		return
	}
	m.emit("FMOVQ F%d, %s", v.low(), m.name(to))
	m.emit("FMOVQ F%d, %s", v.high(), m.name(to.base.at(to.offset+lanesSize/2)))
}

func (m *neon) zero(dst vector) {
	m.emit("VMOVI $0, V%d.B16", dst.low())
	m.emit("VMOVI $0, V%d.B16", dst.high())
}

func (m *neon) broadcast(dst vector, scalar address) {
	size, lanes := "D", 2
	if m.isSingle {
		size, lanes = "S", 4
	}
	m.emit("FMOV%s %s, F%d", size, m.name(scalar), dst.low())
	for _, half := range []uint32{dst.high(), dst.low()} {
		m.emit("VDUP V%d.%s[0], V%d.%[2]s%[4]d", dst.low(), size, half, lanes)
	}
}

func (m *neon) convert(c conversion, v vector) {
	m.encode(neonConversions[c], v.low(), v.low(), 0)
	m.encode(neonConversions[c], v.high(), v.high(), 0)
}

func (m *neon) apply(op operation, dst, a vector, b operand) {
	second, inRegisters := b.(vector)
	if !inRegisters {
		second = spare
		m.load(spare, b.(address))
	}
	m.encode(neonOperations[op], dst.low(), a.low(), second.low())
	m.encode(neonOperations[op], dst.high(), a.high(), second.high())
}

func (m *neon) mulAddScalar(sum, v vector, scalar address) {
	m.emit("FMOVD %s, F%d", m.name(scalar), spare.low())
	m.encode(mulAddByElement, sum.low(), v.low(), spare.low())
	m.encode(mulAddByElement, sum.high(), v.high(), spare.low())
}

func (m *neon) sumLanes(first vector) {
	for v := first; v < first+4; v++ {
		m.encode(addPairs, v.low(), v.low(), v.high())
	}
	m.encode(addPairs, first.low(), first.low(), (first + 1).low())
	m.encode(addPairs, first.high(), (first + 2).low(), (first + 3).low())
}

func (m *neon) set(dst register, value int)   { m.emit("MOVD $%d, R%d", value, dst) }
func (m *neon) move(dst, src register)        { m.emit("MOVD R%d, R%d", src, dst) }
func (m *neon) advance(r register, bytes int) { m.emit("ADD $%d, R%d", bytes, r) }

func (m *neon) index(dst, base, i register, shift int) {
	m.emit("ADD R%d<<%d, R%d, R%d", i, shift, base, dst)
}

func (m *neon) loadByte(dst register, from address) { m.emit("MOVBU %s, R%d", m.name(from), dst) }

func (m *neon) repeat(count register, body func()) {
	label := m.newLabel()
	body()
	m.emit("SUB $1, R%d", count)
	m.emit("CBNZ R%d, %s", count, label)
}
