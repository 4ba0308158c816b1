package main

// vector is one of the 32 registers of two float64s.
type vector uint32

// allocator returns a function that hands out unused registers, enough for some values.
func allocator() func(values int) []vector {
	next := vector(0)
	return func(values int) (taken []vector) {
		for range (values + 1) / 2 {
			taken, next = append(taken, next), next+1
		}
		if next > 32 {
			panic("out of registers")
		}
		return taken
	}
}

// load reads adjacent values, two vectors to an instruction, and nothing past their end.
func load(cursor string, values int, into []vector) {
	for at := 0; at < values; at += 2 {
		switch v := into[at/2]; {
		case values-at >= 4:
			emit("FLDPQ %d(%s), (F%d, F%d)", 8*at, cursor, v, into[at/2+1])
			at += 2
		case values-at >= 2:
			emit("FMOVQ %d(%s), F%d", 8*at, cursor, v)
		default:
			emit("FMOVD %d(%s), F%d", 8*at, cursor, v)
		}
	}
}

// store is the reverse of load.
func store(cursor string, values int, from []vector) {
	for at := 0; at < values; at += 2 {
		switch v := from[at/2]; {
		case values-at >= 4:
			emit("FSTPQ (F%d, F%d), %d(%s)", v, from[at/2+1], 8*at, cursor)
			at += 2
		case values-at >= 2:
			emit("FMOVQ F%d, %d(%s)", v, 8*at, cursor)
		default:
			emit("FMOVD F%d, %d(%s)", v, 8*at, cursor)
		}
	}
}

// broadcast reads one value into both lanes, and advances the cursor.
func broadcast(cursor string, into vector) { emit("VLD1R.P 8(%s), [V%d.D2]", cursor, into) }

func move(dst, src vector) { emit("VMOV V%d.B16, V%d.B16", src, dst) }

// Go's assembler lacks most floating-point vector instructions, so they are
// given by their encodings in the Arm Architecture Reference Manual.

func threeSame(name string, opcode uint32) func(dst, a, b vector) {
	return func(dst, a, b vector) {
		emit("WORD $0x%08x // %s v%d.2d, v%d.2d, v%d.2d", opcode|uint32(b<<16|a<<5|dst), name, dst, a, b)
	}
}

// byElement multiplies a by value i of those that load put into b.
func byElement(name string, opcode uint32) func(dst, a vector, b []vector, i int) {
	return func(dst, a vector, b []vector, i int) {
		emit("WORD $0x%08x // %s v%d.2d, v%d.2d, v%d.d[%d]", opcode|uint32(b[i/2]<<16|vector(i%2)<<11|a<<5|dst), name, dst, a, b[i/2], i%2)
	}
}

var (
	fmla        = threeSame("fmla", 0x4e60cc00) // dst += a·b
	fmls        = threeSame("fmls", 0x4ee0cc00) // dst -= a·b
	fmul        = threeSame("fmul", 0x6e60dc00)
	fsub        = threeSame("fsub", 0x4ee0d400)
	fmin        = threeSame("fmin", 0x4ee0f400)
	fmlsElement = byElement("fmls", 0x4fc05000)
	fmulElement = byElement("fmul", 0x4fc09000)
)

func twoRegister(name string, opcode uint32) func(dst, a vector) {
	return func(dst, a vector) { emit("WORD $0x%08x // %s v%d.2d, v%d.2d", opcode|uint32(a<<5|dst), name, dst, a) }
}

var (
	fsqrt = twoRegister("fsqrt", 0x6ee1f800)
	fneg  = twoRegister("fneg", 0x6ee0f800)
)
