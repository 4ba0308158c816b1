package blossomplus_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus"
)

func TestPredictSeesThroughNoise(t *testing.T) {
	f := func(x []float64) float64 { return 10*(x[0]-0.3)*(x[0]-0.3) + math.Sin(5*x[1]) }
	for _, noise := range []float64{0, 0.5} {
		rng, task := rand.New(rand.NewPCG(1, 2)), methods.Task{Lower: []float64{0, 0, 0}, Upper: []float64{1, 1, 1}, Budget: 1}
		var unseen [][]float64
		for i := range 400 {
			if x := []float64{rng.Float64(), rng.Float64(), rng.Float64()}; i < 100 {
				unseen = append(unseen, x)
			} else {
				task.Known = append(task.Known, methods.Evaluation{X: x, Y: f(x) + noise*rng.NormFloat64()})
			}
		}
		means, sds := blossomplus.Predict(task, unseen)
		squares, covered := 0.0, 0
		for i, x := range unseen {
			squares += (means[i] - f(x)) * (means[i] - f(x))
			if math.Abs(means[i]-f(x)) <= 2*sds[i] {
				covered++
			}
		}
		if rms := math.Sqrt(squares / 100); rms > 0.01+noise/2 || covered < 80 {
			t.Errorf("noise %v: the error is %v, and %d of 100 are within the band", noise, rms, covered)
		}
	}
}
