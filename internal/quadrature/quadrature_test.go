package quadrature

import (
	"math"
	"testing"
)

func TestARuleIsExactUpToItsDegreeAndNoFurther(t *testing.T) {
	for _, n := range []int{1, 2, 5, 16, 64} {
		rule := Legendre(n)
		for degree := range 2*n + 1 {
			got := rule.Integrate(func(x float64) float64 { return math.Pow(x, float64(degree)) }, 0, 2)
			exact := math.Abs(got*float64(degree+1)/math.Pow(2, float64(degree+1))-1) < 1e-13
			if degree < 2*n && !exact || degree == 2*n && n < 16 && exact {
				t.Errorf("%d nodes, degree %d: %v", n, degree, got)
			}
		}
	}
}
