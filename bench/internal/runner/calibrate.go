package runner

import (
	"math"
	"runtime"
	"time"
)

// calibrate times a fixed workload, which says how fast this machine is today.
// It uses none of the project's code, or a slowdown there would cancel itself.
// The best of several tries discards interruptions.
func calibrate() float64 {
	const tries, size = 7, 96
	a, product := make([]float64, size*size), make([]float64, size*size)
	best := math.Inf(1)
	for range tries {
		start := time.Now()
		for range 4 {
			for i := range a {
				a[i] = math.Exp(-math.Sqrt(float64(i)) / size)
			}
			for i := range size {
				for k := range size {
					for j, value := range a[k*size:][:size] {
						product[i*size+j] += a[i*size+k] * value
					}
				}
			}
		}
		best = min(best, time.Since(start).Seconds())
	}
	runtime.KeepAlive(product)
	return best
}
