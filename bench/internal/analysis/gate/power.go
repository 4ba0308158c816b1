package gate

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/blossombench/blossombench/bench/internal/analysis/stats"
)

// standardError is that of the difference between a cell's two means.
func standardError(s stats.Stratum, paired bool) float64 {
	if paired {
		return math.Sqrt(stat.Variance(floats.SubTo(make([]float64, len(s.A)), s.B, s.A), nil) / float64(len(s.A)))
	}
	return math.Sqrt(stat.Variance(s.A, nil)/float64(len(s.A)) + stat.Variance(s.B, nil)/float64(len(s.B)))
}

// detectable is the ratio by which a cell's measure would have to rise, for a test at the level to catch it about four times in five.
//
// It is the usual formula for Student's test. Wilcoxon's tests need at most 1/0.864 times as many runs, if there are many
// (Hodges and Lehmann, "The efficiency of some nonparametric competitors of the t-test", 1956).
// The change must also be large enough to matter.
func (c *Comparison) detectable(level float64) float64 {
	const power, efficiency = 0.8, 0.864
	student := distuv.StudentsT{Sigma: 1, Nu: float64(min(c.Runs[0], c.Runs[1]) - 1)}
	significant := student.Quantile(1-level/2) * c.standardError / math.Sqrt(efficiency)
	return min(math.Exp(max(significant, c.least)+student.Quantile(power)*c.standardError/math.Sqrt(efficiency)), math.MaxFloat64)
}
