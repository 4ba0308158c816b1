package runner

import (
	"math"
	"runtime"
	"sync"
	"time"
)

// calibration says how fast the machine is, and how busy it has been of late.
type calibration struct {
	mutex               sync.Mutex
	seconds, contention float64
	taken               time.Time
}

func newCalibration() *calibration {
	c := new(calibration)
	c.seconds, c.contention = calibrate()
	c.taken = time.Now()
	return c
}

// read measures the contention again if that is due, which takes about 1% of one core.
func (c *calibration) read() (seconds, contention float64) {
	const interval = 2 * time.Second
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if time.Since(c.taken) > interval {
		_, c.contention = calibrate()
		c.taken = time.Now()
	}
	return c.seconds, c.contention
}

// calibrate times a fixed workload, which says how fast this machine is today.
// It uses none of the project's code, or a slowdown there would cancel itself.
// The best of several tries discards interruptions, and their mean over the best shows them.
func calibrate() (best, contention float64) {
	const tries, size = 7, 96
	a, product := make([]float64, size*size), make([]float64, size*size)
	best, total := math.Inf(1), 0.0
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
		seconds := time.Since(start).Seconds()
		best, total = min(best, seconds), total+seconds
	}
	runtime.KeepAlive(product)
	return best, total / tries / max(best, 1e-9) // a coarse clock may give 0
}
