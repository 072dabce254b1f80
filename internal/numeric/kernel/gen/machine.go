package main

import "fmt"

// Sizes in bytes.
const (
	scalarSize = 8
	lanesSize  = 4 * scalarSize
	stateSize  = 16 * lanesSize
)

// register holds a pointer or a count.
type register int

// vector holds four lanes. Kernels may use 0 to 14; the machine keeps one for itself.
type vector int

const spare vector = 15

// address is a place in memory.
type address struct {
	base   register
	offset int
}

func (r register) at(offset int) address { return address{r, offset} }

// lanes returns the address of the i-th Lanes from r.
func (r register) lanes(i int) address { return r.at(i * lanesSize) }

// scalar returns the address of the i-th float64 from r.
func (r register) scalar(i int) address { return r.at(i * scalarSize) }

// operand is a vector, or the address of four lanes.
type operand interface{ isOperand() }

func (vector) isOperand()  {}
func (address) isOperand() {}

// operation acts lane by lane on two operands.
type operation int

const (
	add operation = iota
	subtract
	multiply
	divide
	minimum
	maximum
	greater // gives all bits set, or none
	mask    // bitwise and
	mulAdd  // adds the product to the destination
)

// conversion turns whole numbers of 32 bits into single precision, or back.
type conversion int

const (
	toFloat conversion = iota
	toInteger
)

// machine writes the instructions of one architecture.
type machine interface {
	// begin starts a kernel, and returns the registers that hold its arguments.
	begin(k kernel) []register
	end()
	text() string
	// width is how many Lanes one vector holds. Only the wide kernels allow for more than 1.
	width() int
	// useSingle makes the rest of a kernel work in single precision, with twice as many numbers in a vector.
	useSingle()
	convert(c conversion, v vector)

	load(dst vector, from address)
	// loadEverywhere fills each Lanes of a vector with the same one.
	loadEverywhere(dst vector, from address)
	store(to address, v vector)
	broadcast(dst vector, scalar address)
	prefetch(from address)
	zero(dst vector)
	apply(op operation, dst, a vector, b operand)
	// mulAddScalar adds v times a scalar in memory to sum.
	mulAddScalar(sum, v vector, scalar address)
	// sumLanes sets lane i of first to the sum of the lanes of vector first+i, and spoils the other three.
	sumLanes(first vector)

	newRegister() register
	// release frees the newest registers.
	release(count int)
	set(dst register, value int)
	move(dst, src register)
	advance(r register, bytes int)
	// index sets dst to base + i·2^shift, for a shift of at most 3.
	index(dst, base, i register, shift int)
	loadByte(dst register, from address)
	// repeat runs body count times, which must be at least once, and uses count up.
	repeat(count register, body func())
}

// listing is what all machines share: the text, and the names in use within a kernel.
type listing struct {
	lines             []byte
	registers, labels int
	isSingle          bool
}

func (l *listing) text() string { return string(l.lines) }

func (l *listing) write(format string, args ...any) { l.lines = fmt.Appendf(l.lines, format, args...) }

func (*listing) width() int { return 1 }

func (l *listing) useSingle() { l.isSingle = true }

func (l *listing) emit(format string, args ...any) { l.write("\t"+format+"\n", args...) }

func (l *listing) newRegister() register {
	l.registers++
	return register(l.registers - 1)
}

func (l *listing) release(count int) { l.registers -= count }

func (l *listing) newLabel() string {
	l.labels++
	label := fmt.Sprint("loop", l.labels)
	l.write("%s:\n", label)
	return label
}

// start opens a kernel, and has loadArgument fetch each argument into a new register.
func (l *listing) start(k kernel, loadArgument func(place string, dst register)) []register {
	names := k.parameterNames()
	l.registers = 0
	l.labels = 0
	l.isSingle = false
	l.write("\n// func %s(%s)\n", k.name, k.parameters)
	l.write("TEXT ·%s(SB), NOSPLIT, $0-%d\n", k.name, scalarSize*len(names))
	var arguments []register
	for i, name := range names {
		arguments = append(arguments, l.newRegister())
		loadArgument(fmt.Sprintf("%s+%d(FP)", name, scalarSize*i), arguments[i])
	}
	return arguments
}

// times runs body a fixed number of times, in a loop.
func times(m machine, n int, body func()) {
	count := m.newRegister()
	m.set(count, n)
	m.repeat(count, body)
}

// copyOf returns a new register with the value of src.
func copyOf(m machine, src register) register {
	dst := m.newRegister()
	m.move(dst, src)
	return dst
}

// advanceAll moves several pointers on by the same number of bytes.
func advanceAll(m machine, bytes int, pointers ...register) {
	for _, pointer := range pointers {
		m.advance(pointer, bytes)
	}
}

// zeroFirst clears the first n vectors.
func zeroFirst(m machine, n int) {
	for v := range vector(n) {
		m.zero(v)
	}
}

// vectorAt returns the address of the i-th vector from a.
func vectorAt(m machine, a address, i int) address {
	return a.base.at(a.offset + i*m.width()*lanesSize)
}

// storeFirst stores the first n vectors in a row.
func storeFirst(m machine, dst register, n int) {
	for i := range n {
		m.store(vectorAt(m, dst.at(0), i), vector(i))
	}
}
