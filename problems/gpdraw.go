package problems

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/linalg"
	"github.com/blossombench/blossombench/internal/quadrature"
	"github.com/blossombench/blossombench/internal/seed"
)

// GPDraws is the draws from a Gaussian process on [-1, 1]^dim, with a Matérn 5/2 kernel
// and unit variance. Finding a draw's minimum takes milliseconds in two dimensions, and
// seconds in six. A process with too many hills for that to be reliable is refused.
func GPDraws(dim int, lengthscale float64) (Family, error) {
	g := process{dim, lengthscale}
	switch {
	case dim < 1 || dim > 6:
		return nil, fmt.Errorf("dim is %d; it must be from 1 to 6", dim)
	case !(lengthscale >= 0.02 && lengthscale <= 100):
		return nil, fmt.Errorf("lengthscale is %g; it must be from 0.02 to 100", lengthscale)
	case elementary.Pow(float64(g.gridSide()), float64(dim)) > maxGridPoints:
		return nil, fmt.Errorf("lengthscale %g is too short to find the minimum reliably with dim %d", lengthscale, dim)
	}
	return g.draw, nil
}

type process struct {
	dim         int
	lengthscale float64
}

func (g process) draw(seed uint64) Problem {
	f := g.waves(seed)
	return onCube(g.dim, -1, 1, f.minimum(g.gridSide()), f.value)
}

// waves is a sum of cosines with random frequencies (Rahimi and Recht, "Random features
// for large-scale kernel machines", NIPS 2007).
type waves []wave

type wave struct {
	frequency        []float64
	amplitude, phase float64
}

// waveCount is a heuristic. The covariance is exact for any number.
const waveCount = 1024

// waves samples the kernel's spectrum, a Student t with 5 degrees of freedom, in
// which ℓ|ω| = √5·cot θ for an angle θ of density ∝ sin⁴θ·cosᵈ⁻¹θ. Plain sampling would leave the fine
// detail to one or two large waves, so its quantiles are stratified as u³, and
// weighted by 3u² to keep the covariance exact.
func (g process) waves(parent uint64) waves {
	rng := seed.Stream(parent, "waves", 0)
	f, quantile := make(waves, waveCount), angleQuantiles(g.dim)
	for i := range f {
		u := (float64(i+1) - rng.Float64()) / waveCount
		sin, cos := elementary.Sincos(quantile(u * u * u))
		frequency := cube.Direction(rng, g.dim)
		floats.Scale(math.Sqrt(5)*cos/sin/g.lengthscale, frequency)
		// A Rayleigh amplitude with a uniform phase makes the sum exactly Gaussian.
		f[i] = wave{frequency, math.Sqrt(2 * rng.ExpFloat64() * 3 * u * u / waveCount), 2 * math.Pi * rng.Float64()}
	}
	return f
}

// angleRule integrates the angle's density to the last digits.
var angleRule = quadrature.Legendre(16)

// angleQuantiles returns the angle's quantile function, for rising chances. Newton's method starts from the last angle.
func angleQuantiles(dim int) func(chance float64) float64 {
	density := func(angle float64) float64 {
		sin, cos := elementary.Sincos(angle)
		return elementary.Pow(sin, 4) * elementary.Pow(cos, float64(dim-1))
	}
	whole, angle := angleRule.Integrate(density, 0, math.Pi/2), 0.0
	return func(chance float64) float64 {
		// The density is at most θ⁴, so this is a lower bound too.
		angle = max(angle, elementary.Pow(5*chance*whole, 0.2))
		for range 50 { // a bound for where the density vanishes and rounding takes over; three steps are usual
			step := (float64(chance*whole) - angleRule.Integrate(density, 0, angle)) / density(angle)
			angle += min(step, (math.Pi/2-angle)/2)
			if math.Abs(step) <= 1e-9*angle {
				break
			}
		}
		return angle
	}
}

func (f waves) value(x []float64) float64 {
	sum := 0.0
	for _, w := range f {
		sum += float64(w.amplitude * elementary.Cos(linalg.Dot(w.frequency, x)+w.phase))
	}
	return sum
}

func (f waves) valueAndGradient(gradient, x []float64) float64 {
	clear(gradient)
	sum := 0.0
	for _, w := range f {
		sin, cos := elementary.Sincos(linalg.Dot(w.frequency, x) + w.phase)
		sum += float64(w.amplitude * cos)
		linalg.AddScaled(gradient, -w.amplitude*sin, w.frequency)
	}
	return sum
}
