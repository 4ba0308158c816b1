package main

import "fmt"

// strip emits the twin of stripPortable. Its largest tile, 8 × 6, takes 24 registers.
func strip() {
	p := begin("stripNEON", "c", "ldc", "a", "lda", "b", "ldb", "depth", "rows", "cols", "inverse")
	for _, rows := range []int{8, 4, 2, 1} {
		prefix := fmt.Sprint("rows", rows)
		emit("CMP $%d, %s", rows, p["rows"])
		emit("BNE %s_skip", prefix)
		acrossColumns(prefix, p["cols"], []int{6, 5, 4, 3, 2, 1}, func(name string, width int) { stripTile(p, name, rows, width) })
		label(prefix + "_skip")
	}
	emit("RET")
}

func stripTile(p map[string]string, name string, rows, width int) {
	take, tile := allocator(), make([][]vector, rows)
	eachRowOfC := func(transfer func(string, int, []vector)) {
		emit("ADD %s, %s, %s", offset, p["c"], cursorC)
		for _, row := range tile {
			transfer(cursorC, width, row)
			emit("ADD %s, %s", p["ldc"], cursorC)
		}
	}
	for i := range tile {
		tile[i] = take(width)
	}
	rowOfA, rowOfB := take(rows), take(width)
	// eliminate emits tile[i] -= a[i]·row for each i from first on, and moves to the next row of a.
	eliminate := func(first int, row []vector) {
		load(cursorA, rows, rowOfA)
		for i := first; i < rows; i++ {
			for v, entry := range tile[i] {
				fmlsElement(entry, row[v], rowOfA, i)
			}
		}
		emit("ADD %s, %s", p["lda"], cursorA)
	}

	eachRowOfC(load)
	emit("MOVD %s, %s", p["a"], cursorA)
	emit("ADD %s, %s, %s", offset, p["b"], cursorB)
	repeat(name, p["depth"], func() {
		load(cursorB, width, rowOfB)
		emit("ADD %s, %s", p["ldb"], cursorB)
		eliminate(0, rowOfB)
	})
	emit("CBZ %s, %s_store", p["inverse"], name)
	for i, row := range tile { // a now points at the diagonal block
		emit("FMOVD %d(%s), F%d", 8*i, p["inverse"], rowOfB[0])
		for _, entry := range row {
			fmulElement(entry, entry, rowOfB, 0)
		}
		if i+1 < rows {
			eliminate(i+1, row)
		}
	}
	label(name + "_store")
	eachRowOfC(store)
}

// columnDots emits the twin of columnDotsPortable.
func columnDots() {
	p := begin("columnDotsNEON", "dst", "a", "lda", "b", "ldb", "depth", "cols")
	acrossColumns("dots", p["cols"], []int{16, 8, 4, 3, 2, 1}, func(name string, width int) {
		take := allocator()
		sums, a, b := take(width), take(width), take(width)
		emit("ADD %s, %s, %s", offset, p["dst"], cursorC)
		emit("ADD %s, %s, %s", offset, p["a"], cursorA)
		emit("ADD %s, %s, %s", offset, p["b"], cursorB)
		load(cursorC, width, sums)
		repeat(name, p["depth"], func() {
			load(cursorA, width, a)
			load(cursorB, width, b)
			for v, sum := range sums {
				fmls(sum, a[v], b[v])
			}
			emit("ADD %s, %s", p["lda"], cursorA)
			emit("ADD %s, %s", p["ldb"], cursorB)
		})
		store(cursorC, width, sums)
	})
	emit("RET")
}
