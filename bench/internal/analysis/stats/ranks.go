package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"
)

func order(values []float64) []int {
	indices := make([]int, len(values))
	floats.ArgsortStable(slices.Clone(values), indices)
	return indices
}

// Ranks counts from 1 for the lowest value. Ties share their mean rank.
func Ranks(values []float64) []float64 {
	indices, ranks := order(values), make([]float64, len(values))
	for first := 0; first < len(indices); {
		end := first + 1
		for end < len(indices) && values[indices[end]] == values[indices[first]] {
			end++
		}
		for _, i := range indices[first:end] {
			ranks[i] = float64(first+end+1) / 2
		}
		first = end
	}
	return ranks
}

// Test is the outcome of a two-sided test of whether b differs from a.
type Test struct {
	// P is the p-value, and MinP the least that any arrangement of these values could give.
	P, MinP float64
	// Direction is positive if b tends to be the greater, and negative if a does.
	Direction float64
}

// Up to these sizes a test counts every arrangement of the ranks, ties included: pairs, values
// in a stratum, and values in all. Beyond them it uses the normal approximation.
const (
	exactPairs  = 128
	exactPooled = 70
	exactInAll  = 256
)

// SignedRank is Wilcoxon's test on paired values. Equal pairs are left out.
func SignedRank(a, b []float64) Test {
	var differences, sizes []float64
	for i := range a {
		if a[i] != b[i] {
			differences, sizes = append(differences, b[i]-a[i]), append(sizes, math.Abs(b[i]-a[i]))
		}
	}
	ranks := Ranks(sizes)
	positive, total, variance := 0.0, 0.0, 0.0
	for i, rank := range ranks {
		total, variance = total+rank, variance+rank*rank/4
		if differences[i] > 0 {
			positive += rank
		}
	}
	if len(ranks) > exactPairs {
		return normalTest(positive-total/2, variance)
	}
	ways := make([]float64, int(2*total)+1) // of reaching each sum, doubled since ties give halves
	ways[0] = 1
	for _, rank := range ranks {
		for sum := len(ways) - 1; sum >= int(2*rank); sum-- {
			ways[sum] += ways[sum-int(2*rank)]
		}
	}
	return exactTest(ways, int(2*positive), positive-total/2)
}

// Stratum is two independent samples that may be ranked together.
type Stratum struct{ A, B []float64 }

// StratifiedRankSum adds up the statistics of Mann and Whitney over the strata (van Elteren, "On the
// combination of independent two sample tests of Wilcoxon", 1960, with equal weights). With one stratum it is their test.
func StratifiedRankSum(strata []Stratum) Test {
	var ranks [][]float64
	var excess, variance, sum float64
	size, largest := 0, 0
	for k, s := range strata {
		ranks = append(ranks, Ranks(slices.Concat(s.A, s.B)))
		size, largest = size+len(ranks[k]), max(largest, len(ranks[k]))
		n, m := float64(len(ranks[k])), float64(len(s.B))
		for i, rank := range ranks[k] {
			variance += (rank - (n+1)/2) * (rank - (n+1)/2) * m * (n - m) / (n * max(n-1, 1))
			if i >= len(s.A) {
				excess, sum = excess+rank-(n+1)/2, sum+rank
			}
		}
	}
	if largest > exactPooled || size > exactInAll {
		return normalTest(excess, variance)
	}
	ways := []float64{1} // of reaching each sum, doubled since ties give halves
	for k, s := range strata {
		within := waysToSum(ranks[k], len(s.B))
		together := make([]float64, len(ways)+len(within)-1)
		for doubled, count := range within {
			if count > 0 {
				floats.AddScaled(together[doubled:][:len(ways)], count, ways)
			}
		}
		ways = together
	}
	return exactTest(ways, int(2*sum), excess)
}

// waysToSum counts the choices of count ranks that give each doubled sum.
func waysToSum(ranks []float64, count int) []float64 {
	ways := make([][]float64, count+1) // with k ranks
	for k := range ways {
		ways[k] = make([]float64, len(ranks)*(len(ranks)+1)+1)
	}
	ways[0][0] = 1
	for i, rank := range ranks {
		// Only choices that can still grow to count matter, and k ranks sum to at most k·n.
		for k := min(count, i+1); k > max(0, i-(len(ranks)-count)); k-- {
			reach := min(len(ways[k])-int(2*rank), 2*(k-1)*len(ranks)+1)
			floats.Add(ways[k][int(2*rank):][:reach], ways[k-1][:reach])
		}
	}
	return ways[count]
}

// Fisher is the exact test of two rates of success, as twice its smaller tail.
func Fisher(successesA, trialsA, successesB, trialsB int) Test {
	all := successesA + successesB
	logChoose := func(n, k int) float64 { return combin.LogGeneralizedBinomial(float64(n), float64(k)) }
	chances := make([]float64, trialsB+1)
	for k := max(0, all-trialsA); k <= min(all, trialsB); k++ {
		chances[k] = math.Exp(logChoose(trialsB, k) + logChoose(trialsA, all-k) - logChoose(trialsA+trialsB, all))
	}
	return exactTest(chances, successesB, float64(successesB*trialsA-successesA*trialsB))
}

func exactTest(weights []float64, observed int, direction float64) Test {
	first, last := slices.IndexFunc(weights, func(w float64) bool { return w > 0 }), len(weights)-1
	for weights[last] == 0 {
		last--
	}
	return Test{twoSided(weights, observed), min(twoSided(weights, first), twoSided(weights, last)), direction}
}

// twoSided doubles the smaller tail of a distribution that need not sum to 1.
func twoSided(weights []float64, observed int) float64 {
	var atMost, atLeast, total float64
	for i, weight := range weights {
		total += weight
		if i <= observed {
			atMost += weight
		}
		if i >= observed {
			atLeast += weight
		}
	}
	return min(1, 2*min(atMost, atLeast)/total)
}

func normalTest(excess, variance float64) Test {
	if variance == 0 { // every value is tied
		return Test{P: 1, MinP: 1}
	}
	return Test{P: 2 * distuv.UnitNormal.CDF(-math.Abs(excess)/math.Sqrt(variance)), Direction: excess}
}

// Holm adjusts p-values so that the chance of any false finding is controlled (Holm, "A simple
// sequentially rejective multiple test procedure", Scandinavian Journal of Statistics 6, 1979).
func Holm(p []float64) []float64 {
	adjusted, highest := make([]float64, len(p)), 0.0
	for place, i := range order(p) {
		highest = max(highest, min(1, float64(len(p)-place)*p[i]))
		adjusted[i] = highest
	}
	return adjusted
}

// BenjaminiHochberg adjusts p-values so that the share of the findings that are false is controlled, which suits a long list of them
// ("Controlling the false discovery rate", Journal of the Royal Statistical Society B 57, 1995).
func BenjaminiHochberg(p []float64) []float64 {
	adjusted, lowest := make([]float64, len(p)), 1.0
	for place, i := range slices.Backward(order(p)) {
		lowest = min(lowest, float64(len(p))*p[i]/float64(place+1))
		adjusted[i] = lowest
	}
	return adjusted
}
