package problems

// Shekel's wells, as Dixon and Szegő, "Towards Global Optimisation 2", 1978, give them.
// Some tables have
// (5, 3, 5, 3) for the seventh, which moves the minima slightly.
var (
	shekelCentres = [10][4]float64{
		{4, 4, 4, 4}, {1, 1, 1, 1}, {8, 8, 8, 8}, {6, 6, 6, 6}, {3, 7, 3, 7},
		{2, 9, 2, 9}, {5, 5, 3, 3}, {8, 1, 8, 1}, {6, 2, 6, 2}, {7, 3.6, 7, 3.6},
	}
	shekelOffsets = [10]float64{0.1, 0.2, 0.2, 0.4, 0.4, 0.6, 0.3, 0.7, 0.5, 0.5}
)

// Shekel5 is Shekel's function of five narrow wells, on [0, 10]⁴.
func Shekel5() Problem { return shekel(5, -10.153199679058227457) }

// Shekel7 is the same with seven wells.
func Shekel7() Problem { return shekel(7, -10.402940566818661262) }

// Shekel10 is the same with ten wells.
func Shekel10() Problem { return shekel(10, -10.536409816692043114) }

func shekel(count int, minimum float64) Problem {
	return onCube(4, 0, 10, minimum, func(x []float64) (sum float64) {
		for i, centre := range shekelCentres[:count] {
			squared := 0.0
			for j, c := range centre {
				squared += float64((x[j] - c) * (x[j] - c))
			}
			sum -= 1 / (squared + shekelOffsets[i])
		}
		return sum
	})
}
