package blossomplus

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/linalg"
)

// Heuristics of the test for noise.
const (
	// A twin lies this share of the way along a step that failed. An exact repeat would miss noise that is a
	// function of the point, as that of a simulation with a fixed seed is.
	twinShare = 1e-6
	// noisyShare of the rise over a whole step is far more than a smooth objective can change by so near.
	noisyShare = 1e-2
	twins      = 5
)

// noise is what twins have shown. Its zero value is a noiseless objective.
type noise struct {
	sd float64
	// mean estimates the true value at a point, which the least of many noisy values flatters.
	mean float64
	at   []float64

	offset           []float64 // from a point to its first twin
	squares, freedom float64   // the pooled sum of squares, and its degrees of freedom
}

// testForNoise is called after a run of failed steps, which are the latest d+4 points.
func (d *descent) testForNoise() {
	count := d.run.Dim + 4
	latest, order := len(d.points)-count, make([]int, count)
	floats.ArgsortStable(slices.Clone(d.values[latest:]), order)
	median := latest + order[count/2]
	offset := floats.SubTo(make([]float64, d.run.Dim), d.points[median], d.best.x)
	floats.Scale(twinShare, offset)
	change := math.Abs(d.run.Evaluate(cube.Step(d.best.x, 1, offset), localPhase) - d.best.y)
	if change > max(noisyShare*(d.values[median]-d.best.y), d.tolerance()) && change < math.Inf(1) {
		d.noise.offset = offset
		d.measureNoise(d.best.x)
	}
}

// measureNoise estimates the noise and the true value from twins of x.
func (s *search) measureNoise(x []float64) {
	var values []float64
	for k := range twins {
		if y := s.run.Evaluate(cube.Step(x, float64(k+2), s.noise.offset), localPhase); y < math.Inf(1) {
			values = append(values, y)
		}
	}
	n := &s.noise
	if n.at = x; len(values) < 2 {
		return
	}
	n.mean = 0
	for _, y := range values {
		n.mean += y / float64(len(values))
	}
	floats.AddConst(-n.mean, values)
	n.squares += linalg.Dot(values, values)
	n.freedom += float64(len(values) - 1)
	n.sd = math.Sqrt(n.squares / n.freedom)
}
