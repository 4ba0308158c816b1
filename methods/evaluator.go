package methods

import (
	"context"
	"fmt"
)

// Evaluator has trials evaluated. If it is also an [io.Closer], [Drive] closes it.
// If it has a method Ready() bool, which reports whether Next would not wait, then an async
// run is told all that is ready before it asks again.
type Evaluator interface {
	// Start takes on more trials.
	Start(trials []Trial)
	// Next waits for any of them to end. An error ends the run.
	Next() (id int, o Observation, err error)
}

// Concurrently calls f for up to so many trials at once, in the order of their starting, until ctx is cancelled.
// With one worker, it does so on the caller's goroutine.
func Concurrently(ctx context.Context, workers int, f func(Trial) (Observation, error)) Evaluator {
	return &pool{ctx: ctx, workers: workers, f: f, ended: make(chan ending)}
}

type pool struct {
	ctx              context.Context
	f                func(Trial) (Observation, error)
	workers, running int
	waiting          []Trial
	ended            chan ending
}

type ending struct {
	id          int
	observation Observation
	err         error
}

func (p *pool) Start(trials []Trial) { p.waiting = append(p.waiting, trials...) }

func (p *pool) Next() (int, Observation, error) {
	for ; len(p.waiting) > 0 && p.running < max(p.workers, 1); p.running++ {
		trial := p.waiting[0]
		p.waiting = p.waiting[1:]
		if p.workers <= 1 {
			return p.evaluate(trial)
		}
		go func() {
			id, o, err := p.evaluate(trial)
			p.ended <- ending{id, o.clone(), err}
		}()
	}
	end := <-p.ended
	p.running--
	return end.id, end.observation, end.err
}

func (p *pool) evaluate(trial Trial) (id int, o Observation, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			id, err = trial.ID, fmt.Errorf("panic: %v", cause)
		}
	}()
	err = p.ctx.Err()
	if err == nil {
		o, err = p.f(trial)
	}
	return trial.ID, o, err
}

// Close waits, so that f is not running once the run is over.
func (p *pool) Close() error {
	for ; p.running > 0; p.running-- {
		<-p.ended
	}
	return nil
}
