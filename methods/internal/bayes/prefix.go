package bayes

import (
	"fmt"
	"slices"
	"sync"

	"github.com/blossombench/blossombench/internal/parallel"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// PrefixKey is equal for methods that differ only in when they stop.
func (m Method[E]) PrefixKey() string { return fmt.Sprint(m.Name, m.Settings) }

// Sharing returns the method, keeping its steps in the cache for other runs to take.
func (m Method[E]) Sharing(cache *sync.Map) methods.Method {
	m.cache = cache
	return m
}

// prefix is the steps that a method has taken on one objective.
type prefix[E any] struct {
	method Method[E]
	first  int // the number of points at the first step

	mutex  sync.Mutex
	fitter surrogate.Fitter
	values []float64
	steps  []Step[E]
	broken bool
}

// steps returns a function that gives the step after all that the run has recorded.
// Only a fresh run, which had no points before its design, can share them.
func (r Run[E]) steps(fresh bool) func() Step[E] {
	first := len(r.Points)
	own := &prefix[E]{
		method: r.method, first: first, fitter: surrogate.Fitter{Settings: r.method.Settings, Seed: r.Seed, Threads: parallel.Threads(r.Threads)},
	}
	followed := own
	if r.method.cache != nil && fresh {
		shared, _ := r.method.cache.LoadOrStore(fmt.Sprint(r.method.PrefixKey(), r.Seed, r.Dim, first),
			&prefix[E]{method: own.method, first: first, fitter: own.fitter})
		followed = shared.(*prefix[E])
	}
	return func() Step[E] {
		step, served := followed.after(r.Points, r.Values)
		if !served { // the runs that share the prefix saw different values
			followed = own
			step, _ = own.after(r.Points, r.Values)
		}
		return step
	}
}

// after returns the step after the given evaluations, computing it only if no
// run has yet. It returns false if the prefix is not theirs.
func (p *prefix[E]) after(points [][]float64, values []float64) (Step[E], bool) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	common := min(len(values), len(p.values))
	if p.broken || !slices.Equal(values[:common], p.values[:common]) {
		return Step[E]{}, false
	}
	p.values = append(p.values, values[common:]...)
	for n := p.first + len(p.steps); n <= len(values); n++ {
		p.broken = true // stays set after a panic, which leaves the chains half moved
		p.steps = append(p.steps, p.method.step(p.fitter.Fit(points[:n], values[:n])))
		p.broken = false
	}
	return p.steps[len(values)-p.first], true
}
