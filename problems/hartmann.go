package problems

import "github.com/blossombench/blossombench/internal/elementary"

// hartmann holds the four Gaussian wells of a Hartmann function.
type hartmann struct{ steepness, centres [4][]float64 }

var (
	wellDepths = [4]float64{1, 1.2, 3, 3.2}
	// Some tables give 0.03815 for 0.0381, which lowers the minimum by 2.4e-6.
	wells3 = hartmann{
		steepness: [4][]float64{{3, 10, 30}, {0.1, 10, 35}, {3, 10, 30}, {0.1, 10, 35}},
		centres:   [4][]float64{{0.3689, 0.1170, 0.2673}, {0.4699, 0.4387, 0.7470}, {0.1091, 0.8732, 0.5547}, {0.0381, 0.5743, 0.8828}},
	}
	wells6 = hartmann{
		steepness: [4][]float64{
			{10, 3, 17, 3.5, 1.7, 8},
			{0.05, 10, 17, 0.1, 8, 14},
			{3, 3.5, 1.7, 10, 17, 8},
			{17, 8, 0.05, 10, 0.1, 14},
		},
		centres: [4][]float64{
			{0.1312, 0.1696, 0.5569, 0.0124, 0.8283, 0.5886},
			{0.2329, 0.4135, 0.8307, 0.3736, 0.1004, 0.9991},
			{0.2348, 0.1451, 0.3522, 0.2883, 0.3047, 0.6650},
			{0.4047, 0.8828, 0.8732, 0.5743, 0.1091, 0.0381},
		},
	}
)

// value uses the first len(x) columns of the tables.
func (w hartmann) value(x []float64) float64 {
	sum := 0.0
	for i, depth := range wellDepths {
		exponent := 0.0
		for j, coordinate := range x {
			difference := coordinate - w.centres[i][j]
			exponent += float64(w.steepness[i][j] * difference * difference)
		}
		sum -= float64(depth * elementary.Exp(-exponent))
	}
	return sum
}

// Hartmann3 is the Hartmann function on [0, 1]³.
func Hartmann3() Problem { return onCube(3, 0, 1, -3.862779787332662523, wells3.value) }

// Hartmann4 is the first four axes of Hartmann6, shifted and rescaled, on [0, 1]⁴.
func Hartmann4() Problem {
	return onCube(4, 0, 1, -3.134494141222399151, func(x []float64) float64 { return (1.1 + wells6.value(x)) / 0.839 })
}

// Hartmann6 is the Hartmann function on [0, 1]⁶.
func Hartmann6() Problem { return onCube(6, 0, 1, -3.322368011415514800, wells6.value) }
