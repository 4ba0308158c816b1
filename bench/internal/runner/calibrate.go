package runner

import (
	"math"
	"runtime"
	"slices"
	"sync"
	"time"
)

// calibration says how fast the machine has been of late, under the load of the study itself. A core that shares its
// hardware with a busy one is far slower than an idle one, so a figure that was taken before the work would not do.
type calibration struct {
	mutex sync.Mutex
	// recent holds the latest times of the workload, and taken is when the last ended.
	recent []float64
	taken  time.Time
}

// The workload takes about 3 ms, so timing it at this interval costs 1% of one core.
const (
	calibrationInterval = 300 * time.Millisecond
	recentCalibrations  = 8
)

func newCalibration(workers int) *calibration {
	c := new(calibration)
	var group sync.WaitGroup
	for range min(workers, runtime.GOMAXPROCS(0)) {
		group.Go(func() {
			for range recentCalibrations / 2 {
				c.add(timeWorkload())
			}
		})
	}
	group.Wait()
	return c
}

func (c *calibration) add(seconds float64) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.recent = append(c.recent[max(0, len(c.recent)+1-recentCalibrations):], seconds)
	c.taken = time.Now()
}

// read times the workload again if that is due. It returns the recent mean, and that over the recent best.
func (c *calibration) read() (seconds, contention float64) {
	c.mutex.Lock()
	due := time.Since(c.taken) > calibrationInterval
	c.mutex.Unlock()
	if due {
		c.add(timeWorkload())
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for _, time := range c.recent {
		seconds += time / float64(len(c.recent))
	}
	return seconds, seconds / max(slices.Min(c.recent), 1e-9) // a coarse clock may give 0
}

// timeWorkload uses none of the project's code, or a slowdown there would cancel itself.
func timeWorkload() float64 {
	const size = 96
	a, product := make([]float64, size*size), make([]float64, size*size)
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
	runtime.KeepAlive(product)
	return time.Since(start).Seconds()
}
