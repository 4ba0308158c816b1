package methods_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/blossom"
	"github.com/blossombench/blossombench/methods/blossomplus"
	"github.com/blossombench/blossombench/methods/ei"
	"github.com/blossombench/blossombench/methods/pes"
	"github.com/blossombench/blossombench/problems"
)

func ripples(x []float64) (sum float64) {
	for _, value := range x {
		sum += value*value + math.Sin(3*value)/2
	}
	return sum / math.Sqrt(float64(len(x)))
}

// BenchmarkStep times a step, on one core, that follows n random points in d dimensions.
func BenchmarkStep(b *testing.B) {
	sizes := [][2]int{{50, 6}, {100, 6}, {200, 6}, {500, 6}, {1000, 6}, {200, 2}, {200, 10}, {200, 20}}
	for _, size := range sizes {
		n, dim := size[0], size[1]
		task := methods.Task{Lower: slices.Repeat([]float64{-1}, dim), Upper: slices.Repeat([]float64{1}, dim), Budget: math.MaxInt, Threads: 1}
		rng := seed.New(1, 1)
		for range n {
			x := cube.Uniform(rng, dim)
			task.Known = append(task.Known, methods.Evaluation{X: x, Y: ripples(x)})
		}
		for i, method := range []methods.Method{ei.New(ei.Options{}), pes.New(pes.Options{}), blossom.New(blossom.Options{NoStop: true})} {
			b.Run(fmt.Sprintf("n=%d/d=%d/method=%s", n, dim, []string{"ei", "pes", "blossom"}[i]), func(b *testing.B) {
				optimizer, err := method.Start(task)
				if err != nil {
					b.Fatal(err)
				}
				for b.Loop() {
					x, _ := optimizer.Ask()
					optimizer.Tell(ripples(x))
				}
			})
		}
	}
}

// BenchmarkMinimize is one run of BLOSSOM on as many cores as GOMAXPROCS gives it.
func BenchmarkMinimize(b *testing.B) {
	p := problems.Hartmann6().LogTransformed()
	task := methods.Task{Lower: p.Lower, Upper: p.Upper, Budget: 300, Seed: 1}
	for b.Loop() {
		if _, err := methods.Minimize(context.Background(), everyMethod["blossom"], task, func(x []float64) (float64, error) { return p.F(x), nil }); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkLongRun gives the mean step of BLOSSOM-plus around its 500th and its 5,000th evaluation, on Rastrigin's function in 10-D.
func BenchmarkLongRun(b *testing.B) {
	p, err := problems.BBOB(15, 10, 1)
	if err != nil {
		b.Fatal(err)
	}
	task := methods.Task{Lower: p.Lower, Upper: p.Upper, Budget: 5250, Seed: 1, Threads: 1}
	for b.Loop() {
		var times []time.Time
		_, err := methods.Minimize(context.Background(), blossomplus.New(blossomplus.Options{NoStop: true}), task, func(x []float64) (float64, error) {
			times = append(times, time.Now())
			return p.F(x), nil
		})
		if err != nil {
			b.Fatal(err)
		}
		for _, step := range []int{500, 5000} {
			b.ReportMetric(times[step+249].Sub(times[step-251]).Seconds()*1000/500, fmt.Sprint("ms/step-at-", step))
		}
	}
}
