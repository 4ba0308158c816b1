package main

import (
	"fmt"

	asm "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// strip emits the twin of stripPortable: C -= AᵀB on a few rows, then an
// optional forward substitution, with a tile of C held in registers throughout.
func (s isa) strip() {
	asm.TEXT("strip"+s.name, asm.NOSPLIT,
		"func(c *float64, ldc int, a *float64, lda int, b *float64, ldb, depth, rows, cols int, inverse *float64)")
	asm.Pragma("noescape")
	ldc, lda, ldb := byteStride("ldc"), byteStride("lda"), byteStride("ldb")
	for _, rows := range s.stripRows {
		prefix := fmt.Sprintf("rows%d", rows)
		asm.CMPQ(param("rows"), op.U8(rows))
		asm.JNE(op.LabelRef(prefix + "_skip"))
		s.acrossColumns(prefix, s.stripWidth, func(label string, width int, offset reg.Register) {
			take := s.allocator()
			tile := make([][]reg.Register, rows)
			c := cursor(param("c"), offset)
			for i := range tile {
				tile[i] = take(width)
				for v, entry := range tile[i] {
					s.load(c, v, width, entry)
				}
				asm.ADDQ(ldc, c.Base)
			}

			rowOfB, scalar := take(width), take(1)[0]
			a, b := op.Mem{Base: param("a")}, cursor(param("b"), offset)
			repeat(label, "depth", func() {
				for v, entry := range rowOfB {
					s.load(b, v, width, entry)
				}
				asm.PREFETCHT0(a.Offset(128)) // for a later strip: the processor does not foresee a walk down columns
				eliminate(tile, 0, a, rowOfB, scalar)
				asm.ADDQ(lda, a.Base)
				asm.ADDQ(ldb, b.Base)
			})

			asm.Comment("a now points at the diagonal block")
			inverse := op.Mem{Base: param("inverse")}
			asm.TESTQ(inverse.Base, inverse.Base)
			asm.JZ(op.LabelRef(label + "_store"))
			for i, row := range tile {
				asm.VBROADCASTSD(inverse.Offset(8*i), scalar)
				for _, entry := range row {
					asm.VMULPD(scalar, entry, entry)
				}
				eliminate(tile, i+1, a, row, scalar)
				asm.ADDQ(lda, a.Base)
			}

			asm.Label(label + "_store")
			c = cursor(param("c"), offset)
			for _, row := range tile {
				for v, entry := range row {
					s.store(entry, c, v, width)
				}
				asm.ADDQ(ldc, c.Base)
			}
		})
		asm.Label(prefix + "_skip")
	}
	finish()
}

// eliminate emits tile[i] -= a[i]·row for each i from first on.
func eliminate(tile [][]reg.Register, first int, a op.Mem, row []reg.Register, scalar reg.Register) {
	for i := first; i < len(tile); i++ {
		asm.VBROADCASTSD(a.Offset(8*i), scalar)
		for v, entry := range tile[i] {
			asm.VFNMADD231PD(row[v], scalar, entry)
		}
	}
}
