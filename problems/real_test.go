package problems

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"
)

var calibrations = map[string]calibration{"lotka-volterra": lotkaVolterra, "seir": seir, "pharmacokinetics": pharmacokinetics, "pid": pid}

// newton polishes a minimum of F itself, in the logarithm of each parameter, by differences.
func newton(p Problem, x []float64) float64 {
	f := func(logs []float64) float64 {
		y := make([]float64, len(logs))
		for i, value := range logs {
			y[i] = math.Exp(value)
		}
		return p.F(y)
	}
	at := mat.NewVecDense(len(x), nil)
	for i, value := range x {
		at.SetVec(i, math.Log(value))
	}
	for range 8 {
		var hessian mat.SymDense
		var step mat.VecDense
		fd.Hessian(&hessian, f, at.RawVector().Data, &fd.Settings{Formula: fd.Central, Step: 1e-4})
		if step.SolveVec(&hessian, mat.NewVecDense(len(x), fd.Gradient(nil, f, at.RawVector().Data, &fd.Settings{Formula: fd.Central, Step: 1e-6}))) != nil {
			return math.NaN()
		}
		at.SubVec(at, &step)
	}
	return f(at.RawVector().Data)
}

func TestNewtonsMethodEndsAtEachCalibrationsMinimum(t *testing.T) {
	for name, c := range calibrations {
		for instance := range uint64(4) {
			p, truth := c.instance(instance)
			start := slices.Clone(truth)
			for i := range start {
				start[i] *= 1 + 0.002*float64(i%3-1)
			}
			if end := newton(p, start); !(math.Abs(end-p.Minimum) < 2e-13) || !p.Axes.Contains(truth) || p.Minimum < 2*c.noise*c.noise {
				t.Errorf("%s, instance %d: it ends at %v, and the minimum is %v", name, instance, end, p.Minimum)
			}
		}
	}
}

func TestNoPointBeatsACalibrationsMinimum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for name, c := range calibrations {
		for instance := range uint64(12) {
			p, truth := c.instance(instance)
			lower, upper := p.Axes.Encoded()
			for range 150 {
				u, share := p.Axes.Encode(truth), math.Pow(1e-10, rng.Float64()*rng.Float64())
				for i := range u {
					u[i] += share * (lower[i] + rng.Float64()*(upper[i]-lower[i]) - u[i])
				}
				if _, err := p.Regret(p.F(p.Axes.Decode(u))); err != nil {
					t.Fatalf("%s, instance %d: %v", name, instance, err)
				}
			}
		}
	}
}

func TestThePharmacokineticFormulaSolvesItsEquations(t *testing.T) {
	for _, x := range [][]float64{pharmacokinetics.typical, {0.3, 20, 30, 1, 400}} {
		var want []float64
		integrate([]float64{100, 0, 0}, func(change, amount []float64) {
			exchange := x[3]*amount[1]/x[2] - x[3]*amount[2]/x[4]
			change[0], change[1], change[2] = -x[0]*amount[0], x[0]*amount[0]-x[1]*amount[1]/x[2]-exchange, exchange
		}, 0.005, 200, 4, func(amount []float64) { want = append(want, math.Log(amount[1]/x[2]+1e-3)) })
		for hour, at := range []int{4, 6, 7, 8} {
			if got := pharmacokinetics.predict(x)[at]; math.Abs(got-want[hour]) > 1e-9 {
				t.Errorf("after %d hours: %v, want %v", hour+1, got, want[hour])
			}
		}
	}
}

func TestEachDesignsMinimiserIsOnItsActiveConstraints(t *testing.T) {
	for name, c := range map[string]struct {
		Problem
		x      []float64
		active []int
	}{
		"vessel":  {PressureVessel(), []float64{0.7781686413751053, 0.3846491626279018, 40.31961872409872, 200}, []int{0, 1, 2}},
		"beam":    {WeldedBeam(), []float64{0.20572963978607946, 3.470488665628002, 9.036623910357634, 0.20572963978607946}, []int{0, 1, 2, 6}},
		"spring":  {Spring(), []float64{0.05168906108276346, 0.35671773979944084, 11.28896575161334}, []int{0, 1}},
		"reducer": {SpeedReducer(), []float64{3.5, 0.7, 17, 7.3, 7.715319911478244, 3.3502146660964473, 5.286654464980222}, []int{4, 5, 7, 10}},
	} {
		g := c.G(c.x)
		for i, value := range g {
			if active := slices.Contains(c.active, i); active && math.Abs(value) > 1e-9 || !active && value > -1e-3 {
				t.Errorf("%s: constraint %d is %v", name, i+1, value)
			}
		}
		if math.Abs(c.F(c.x)/c.Minimum-1) > 1e-15 || len(g) != c.Constraints {
			t.Errorf("%s: %v, want %v", name, c.F(c.x), c.Minimum)
		}
	}
}

// The areas are those that SciPy's SLSQP finds, on a model of the truss that was written apart from ours.
func TestTheTrussHasItsMinimumAtAStressAndADeflection(t *testing.T) {
	p := TenBarTruss()
	x := []float64{30.52181763911115, 0.1, 23.199880499112098, 15.222886213439319, 0.1, 0.551355464712452, 7.4572029254475085, 21.03643969503984, 21.52843965360799, 0.1}
	for j, g := range p.G(x) {
		if active := j == 4 || j == 11; active && math.Abs(g) > 1e-9 || !active && g > -1e-3 {
			t.Errorf("constraint %d is %v", j+1, g)
		}
	}
	if excess := p.F(x) - p.Minimum; excess < 0 || excess > 1e-8 {
		t.Error(excess)
	}
}
