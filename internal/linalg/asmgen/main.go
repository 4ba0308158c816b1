// Asmgen writes the amd64 kernels of package linalg, and neon the arm64 ones. Run it with
// "go generate ./internal/linalg". It is a module of its own so that users of
// blossombench do not depend on avo.
//
// Every kernel vectorises across the columns of its result and never sums
// across lanes. Each entry therefore sees the same operations in the same order
// at any vector width, and in the portable Go kernels.
package main

import "github.com/mmcloughlin/avo/build"

func main() {
	build.ConstraintExpr("amd64")
	for _, set := range []isa{newAVX2(), newAVX512()} {
		set.strip()
		set.radial()
		set.columnDots()
	}
	build.Generate()
}
