package descent

import (
	"math"
	"slices"
	"testing"

	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/metricgp"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
	"github.com/blossombench/blossombench/methods/internal/asktell"
)

type objective func(x []float64) methods.Observation

func cubeOf(dim int) *Setting {
	task := methods.Task{Lower: slices.Repeat([]float64{-1}, dim), Upper: slices.Repeat([]float64{1}, dim)}
	return &Setting{Space: space.New(asktell.CubeOf(task)), NewModel: LocalGP(metricgp.Settings{})}
}

func descend(t *testing.T, setting *Setting, f objective, start []float64, width int) *Descent {
	t.Helper()
	d := Start(setting, seed.New(1, 1), space.NewPoint(start, f(start)), nil)
	for d.Ending == "" {
		for _, x := range d.Ask(width, width) {
			if linalg.MaxNorm(x) > 1 || slices.ContainsFunc(d.points, func(p space.Point) bool { return slices.Equal(p.X, x) }) {
				t.Fatalf("it asks for %v, which is outside the cube, or known", x)
			}
			d.Tell(space.NewPoint(x, f(x)))
		}
		if len(d.points) > 1000 {
			t.Fatalf("it has not ended, at %v", d.Best())
		}
	}
	return d
}

// valley is a thousand times steeper across x₀ = x₁ than along it, and is 0 at (0.3, 0.3, -0.2).
func valley(x []float64) methods.Observation {
	across, along, up := x[0]-x[1], x[0]+x[1]-0.6, x[2]+0.2
	return methods.Observe(1e3*across*across + along*along + 30*up*up)
}

func TestItEndsAtTheBottomOfAValleyAndLearnsItsShape(t *testing.T) {
	for _, width := range []int{1, 6} {
		d := descend(t, cubeOf(3), valley, []float64{-0.8, 0.5, 0.7}, width)
		lengths := d.Model.SquaredDistances([]float64{0, 0, 0}, [][]float64{{1, -1, 0}, {1, 1, 0}})
		if ratio := lengths[0] / lengths[1]; d.Ending != AtMinimum || d.Best().Y > 1e-10 || ratio < 100 || ratio > 1e4 {
			t.Errorf("in rounds of %d it ends at %g, with a metric whose ratio is %g: %s", width, d.Best().Y, ratio, d.Ending)
		}
		if !slices.IsSortedFunc(d.Trail, func(a, b space.Point) int { return space.ByValue(b, a) }) {
			t.Error("the trail goes uphill")
		}
	}
}

func TestAToleranceEndsItSoonerAndIsKept(t *testing.T) {
	start, loose := []float64{-0.8, 0.5, 0.7}, cubeOf(3)
	loose.Tolerance = 1e-3
	early, full := descend(t, loose, valley, start, 1), descend(t, cubeOf(3), valley, start, 1)
	if early.Best().Y > 1e-3 || len(early.points) >= len(full.points) {
		t.Errorf("%g after %d points, against %d", early.Best().Y, len(early.points), len(full.points))
	}
}

func TestALevelFloorIsCalledOne(t *testing.T) {
	floored := func(x []float64) methods.Observation { return methods.Observe(max(0.1, linalg.Dot(x, x))) }
	if d := descend(t, cubeOf(2), floored, []float64{0.7, -0.6}, 1); d.Ending != OnLevel || d.Best().Y != 0.1 {
		t.Error(d.Best(), d.Ending)
	}
}

func TestFromOutsideItReachesACornerAndOffersToLeaveEachOfItsSides(t *testing.T) {
	// The minimum is at (-0.6, 0.5, -1), on the first constraint and a bound.
	f := func(x []float64) methods.Observation {
		return methods.Observe(x[0]+(x[1]-0.5)*(x[1]-0.5)+x[2], x[0]*x[0]-0.36, x[1]-0.9)
	}
	d := descend(t, cubeOf(3), f, []float64{0.95, 0.95, 0}, 1)
	best := d.Best()
	if !best.Feasible() || best.Y > -1.6+1e-7 {
		t.Fatal(best)
	}
	releases := d.Releases()
	if len(releases) != 2 || linalg.Distance(releases[0], []float64{-0.4, 0.5, -1}) > 0.02 || linalg.Distance(releases[1], []float64{-0.6, 0.5, -0.8}) > 0.02 {
		t.Error(releases)
	}
}

func TestItKeepsOutOfARegionWithoutValues(t *testing.T) {
	walled := func(x []float64) methods.Observation {
		if x[0] > 0.2 {
			return methods.Observe(math.NaN())
		}
		return methods.Observe((x[0]-0.5)*(x[0]-0.5) + x[1]*x[1])
	}
	if d := descend(t, cubeOf(2), walled, []float64{-0.7, 0.4}, 1); d.Best().Y > 0.09+5e-3 {
		t.Error(d.Best())
	}
}

// halving is a model that knows its objective, which is |x|.
type halving struct {
	Model
	d *Descent
}

func (halving) Frame() (float64, bool) { return frameLength, false }

func (h halving) Step(int) ([][]float64, float64) {
	return [][]float64{{h.d.Best().X[0] / 2}}, h.d.Best().Y / 2
}

func TestItTakesTheStepsOfAnyModelUntilThatExpectsNoGain(t *testing.T) {
	setting := cubeOf(1)
	setting.NewModel = func(d *Descent) Model { return halving{d: d} }
	d := descend(t, setting, func(x []float64) methods.Observation { return methods.Observe(math.Abs(x[0])) }, []float64{0.8}, 1)
	if least := toleranceShare * d.Depth(); d.Ending != AtMinimum || d.Best().Y > least || d.Best().Y < least/4 {
		t.Errorf("it ends at %g, where the least gain is %g: %s", d.Best().Y, least, d.Ending)
	}
}
