package main

import (
	asm "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Positions in linalg's expTable, which holds the values.
const (
	farthest = iota
	rounder
	minusLog2E
	minusLn2High
	minusLn2Low
	taylor
	taylorTerms = 14
)

// radial emits the twin of radialPortable.
func (s isa) radial() {
	asm.TEXT("radial"+s.name, asm.NOSPLIT,
		"func(dst *float64, ldd int, a *float64, lda int, b *float64, ldb int, weights *float64, dim, rows, cols int, profile, table *float64)")
	asm.Pragma("noescape")
	lda, ldb := byteStride("lda"), byteStride("ldb")
	dst, point := param("dst"), param("a")
	repeat("rows", "rows", func() {
		s.acrossColumns("radial", s.radialWidth, func(label string, width int, offset reg.Register) {
			take := s.allocator()
			t := radialTile{distance: take(width), power: take(width), rest: take(width), value: take(width), scalars: take(2)}
			a := op.Mem{Base: asm.GP64()}
			b := cursor(param("b"), offset)
			weights := op.Mem{Base: param("weights")}
			asm.MOVQ(point, a.Base)
			for _, sum := range t.distance {
				asm.VXORPD(sum, sum, sum)
			}
			repeat(label, "dim", func() {
				asm.VBROADCASTSD(a, t.scalars[0])
				asm.VBROADCASTSD(weights, t.scalars[1])
				for v, difference := range t.rest {
					s.load(b, v, width, difference)
					asm.VSUBPD(t.scalars[0], difference, difference)
					asm.VMULPD(t.scalars[1], difference, difference)
					asm.VFMADD231PD(difference, difference, t.distance[v])
				}
				asm.ADDQ(lda, a.Base)
				asm.ADDQ(ldb, b.Base)
				asm.ADDQ(op.U8(8), weights.Base)
			})
			for _, sum := range t.distance {
				asm.VSQRTPD(sum, sum)
			}
			t.expOfMinusDistance(op.Mem{Base: param("table")})
			t.timesProfile(op.Mem{Base: param("profile")})
			out := cursor(dst, offset)
			for v, value := range t.value {
				s.store(value, out, v, width)
			}
		})
		asm.ADDQ(byteStride("ldd"), dst)
		asm.ADDQ(op.U8(8), point)
	})
	finish()
}

// radialTile names the registers of the vectors in flight. Each operation is
// emitted for all of them in turn, which hides the latency of the long chain.
type radialTile struct {
	distance, power, rest, value []reg.Register
	scalars                      []reg.Register
}

// with broadcasts table[index] and emits step for each vector.
func (t radialTile) with(table op.Mem, index int, step func(v int, constant reg.Register)) {
	asm.VBROADCASTSD(table.Offset(8*index), t.scalars[0])
	for v := range t.distance {
		step(v, t.scalars[0])
	}
}

func (t radialTile) expOfMinusDistance(table op.Mem) {
	// VMINPD passes on its first operand when either is NaN.
	t.with(table, farthest, func(v int, c reg.Register) { asm.VMINPD(t.distance[v], c, t.distance[v]) })

	asm.Comment("-distance = whole·ln 2 + rest")
	whole, magic := t.value, t.scalars[1]
	asm.VBROADCASTSD(table.Offset(8*rounder), magic)
	t.with(table, minusLog2E, func(v int, c reg.Register) {
		asm.VMOVAPD(magic, t.power[v])
		asm.VFMADD231PD(c, t.distance[v], t.power[v])
		asm.VSUBPD(magic, t.power[v], whole[v])
	})
	t.with(table, minusLn2High, func(v int, c reg.Register) {
		asm.VMOVAPD(t.distance[v], t.rest[v])
		asm.VFMSUB231PD(c, whole[v], t.rest[v])
	})
	t.with(table, minusLn2Low, func(v int, c reg.Register) { asm.VFMADD231PD(c, whole[v], t.rest[v]) })

	asm.Comment("exp(rest) by Horner's rule, times 2^whole")
	t.with(table, taylor, func(v int, c reg.Register) { asm.VMOVAPD(c, t.value[v]) })
	for term := 1; term < taylorTerms; term++ {
		t.with(table, taylor+term, func(v int, c reg.Register) { asm.VFMADD213PD(c, t.rest[v], t.value[v]) })
	}
	for v, power := range t.power {
		asm.VPSLLQ(op.U8(52), power, power)
		asm.VPADDQ(power, t.value[v], t.value[v])
	}
}

func (t radialTile) timesProfile(profile op.Mem) {
	polynomial := t.rest
	t.with(profile, 2, func(v int, c reg.Register) { asm.VMOVAPD(c, polynomial[v]) })
	for degree := 1; degree >= 0; degree-- {
		t.with(profile, degree, func(v int, c reg.Register) { asm.VFMADD213PD(c, t.distance[v], polynomial[v]) })
	}
	for v, value := range t.value {
		asm.VMULPD(polynomial[v], value, value)
	}
}
