package main

// taylorTerms end linalg's expTable. The tile reads that table in its order.
const taylorTerms = 14

// radial emits the twin of radialPortable. A tile of 12 columns takes all 32 registers.
func radial() {
	p := begin("radialNEON", "dst", "ldd", "a", "lda", "b", "ldb", "weights", "dim", "rows", "cols", "profile", "table")
	emit("CBZ %s, done", p["rows"])
	label("rows")
	acrossColumns("radial", p["cols"], []int{12, 8, 4, 3, 2, 1}, func(name string, width int) {
		take := allocator()
		t := radialTile{distance: take(width), power: take(width), rest: take(width), value: take(width), spare: take(width), scalars: take(4)}
		t.distances(p, name, width)
		t.expOfMinusDistance(p["table"])
		t.timesProfile(p["profile"])
		emit("ADD %s, %s, %s", offset, p["dst"], cursorC)
		store(cursorC, width, t.value)
	})
	emit("ADD %s, %s", p["ldd"], p["dst"])
	emit("ADD $8, %s", p["a"])
	emit("SUB $1, %s", p["rows"])
	emit("CBNZ %s, rows", p["rows"])
	label("done")
	emit("RET")
}

// radialTile names the registers of the vectors in flight. Each operation is
// emitted for all of them in turn, which hides the latency of the long chain.
type radialTile struct{ distance, power, rest, value, spare, scalars []vector }

func (t *radialTile) distances(p map[string]string, name string, width int) {
	emit("MOVD %s, %s", p["a"], cursorA)
	emit("ADD %s, %s, %s", offset, p["b"], cursorB)
	emit("MOVD %s, %s", p["weights"], cursorC)
	for _, sum := range t.distance {
		emit("VEOR V%d.B16, V%[1]d.B16, V%[1]d.B16", sum)
	}
	repeat(name, p["dim"], func() {
		emit("VLD1R.P (%s)(%s), [V%d.D2]", cursorA, p["lda"], t.scalars[0])
		broadcast(cursorC, t.scalars[1])
		load(cursorB, width, t.rest)
		for v, difference := range t.rest {
			fsub(difference, difference, t.scalars[0])
			fmul(difference, difference, t.scalars[1])
			fmla(t.distance[v], difference, difference)
		}
		emit("ADD %s, %s", p["ldb"], cursorB)
	})
	for _, sum := range t.distance {
		fsqrt(sum, sum)
	}
}

// withNext broadcasts the table's next entry, and emits step for each vector.
func (t *radialTile) withNext(step func(v int, constant vector)) {
	broadcast(cursorC, t.scalars[0])
	for v := range t.distance {
		step(v, t.scalars[0])
	}
}

func (t *radialTile) expOfMinusDistance(table string) {
	emit("MOVD %s, %s", table, cursorC)
	t.withNext(func(v int, farthest vector) { fmin(t.distance[v], t.distance[v], farthest) })

	// -distance = whole·ln 2 + rest
	whole, rounder := t.value, t.scalars[1]
	broadcast(cursorC, rounder)
	t.withNext(func(v int, minusLog2E vector) {
		move(t.power[v], rounder)
		fmla(t.power[v], t.distance[v], minusLog2E)
		fsub(whole[v], t.power[v], rounder)
	})
	t.withNext(func(v int, minusLn2High vector) {
		fneg(t.rest[v], t.distance[v])
		fmla(t.rest[v], whole[v], minusLn2High)
	})
	t.withNext(func(v int, minusLn2Low vector) { fmla(t.rest[v], whole[v], minusLn2Low) })

	// Horner's rule. fmla adds to its result, so two sets of registers take turns.
	t.withNext(func(v int, c vector) { move(t.value[v], c) })
	for range taylorTerms - 1 {
		t.withNext(func(v int, c vector) {
			move(t.spare[v], c)
			fmla(t.spare[v], t.value[v], t.rest[v])
		})
		t.value, t.spare = t.spare, t.value
	}
	for v, power := range t.power {
		emit("VSHL $52, V%d.D2, V%[1]d.D2", power)
		emit("VADD V%d.D2, V%d.D2, V%[2]d.D2", power, t.value[v])
	}
}

func (t *radialTile) timesProfile(profile string) {
	emit("MOVD %s, %s", profile, cursorC)
	t.withNext(func(v int, constant vector) { move(t.rest[v], constant) })
	t.withNext(func(v int, linear vector) { move(t.spare[v], linear) })
	t.withNext(func(v int, quadratic vector) {
		fmla(t.spare[v], quadratic, t.distance[v])
		fmla(t.rest[v], t.spare[v], t.distance[v])
		fmul(t.value[v], t.rest[v], t.value[v])
	})
}
