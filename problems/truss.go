package problems

import (
	"fmt"
	"math"

	"github.com/blossombench/blossombench/internal/linalg"
)

// The truss is in inches, kips and pounds. Its last two nodes are fixed to the wall.
var (
	trussNodes = [][2]float64{{720, 360}, {720, 0}, {360, 360}, {360, 0}, {0, 360}, {0, 0}}
	trussBars  = [][2]int{{4, 2}, {2, 0}, {5, 3}, {3, 1}, {2, 3}, {0, 1}, {4, 3}, {5, 2}, {2, 1}, {3, 0}}
	trussLoads = [...]float64{3: -100, 7: -100}
)

// TenBarTruss is the weight of a cantilever of two bays, by its bars' areas, under limits on each stress and deflection: Schmit and
// Farshi, "Some approximation concepts for structural synthesis", 1974. Close to its minimum lies another, of 5076.67.
func TenBarTruss() Problem {
	const density = 0.1
	var areas []string
	for k := range trussBars {
		areas = append(areas, fmt.Sprintf("area%d=0.1:35", k+1))
	}
	return design(5060.853660338464, len(trussBars)+len(trussLoads), func(x []float64) (weight float64) {
		for k, area := range x {
			length, _ := trussBar(k)
			weight += float64(density * area * length)
		}
		return weight
	}, trussConstraints, areas...)
}

// trussBar gives a bar's length, and its strain for a unit of each deflection.
func trussBar(k int) (length float64, strains []float64) {
	from, to := trussBars[k][0], trussBars[k][1]
	span := []float64{trussNodes[to][0] - trussNodes[from][0], trussNodes[to][1] - trussNodes[from][1]}
	length, strains = linalg.Norm(span), make([]float64, 2*len(trussNodes))
	for i, along := range span {
		strains[2*to+i], strains[2*from+i] = along/(length*length), -along/(length*length)
	}
	return length, strains[:len(trussLoads)]
}

func trussConstraints(areas []float64) (g []float64) {
	const young, maxStress, maxDeflection = 1e4, 25, 2
	stiffness := linalg.NewMatrix(len(trussLoads), len(trussLoads))
	for k, area := range areas {
		length, strains := trussBar(k)
		for i, strain := range strains {
			linalg.AddScaled(stiffness.Row(i), young*area*length*strain, strains)
		}
	}
	var factor linalg.Cholesky
	factor.Factorize(stiffness, 0) // every area is positive, and so is the matrix
	deflections := trussLoads
	factor.Solve(deflections[:])
	for k := range areas {
		_, strains := trussBar(k)
		g = append(g, math.Abs(young*linalg.Dot(strains, deflections[:]))-maxStress)
	}
	for _, deflection := range deflections {
		g = append(g, math.Abs(deflection)-maxDeflection)
	}
	return g
}
