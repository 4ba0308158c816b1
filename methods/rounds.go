package methods

import (
	"errors"
	"math"
	"slices"
)

// RoundMethod is a method of the older contract in which all the points of a round wait for each other.
type RoundMethod interface {
	Method
	// StartRounds begins a run, or says what is wrong with the task or the options.
	StartRounds(task Task) (RoundOptimizer, error)
}

// RoundOptimizer is one run of a [RoundMethod], for use by one goroutine at a time.
// If it is also an [io.Closer], [Drive] closes it.
type RoundOptimizer interface {
	// AskRound returns from one to Batch legal points, or none once the run has stopped.
	// It returns the same until all have been told.
	AskRound() []Point
	// TellPoint gives the outcome at a point of the round. The order of telling does not change the next round.
	TellPoint(id int, outcome Outcome)
	// Status describes the run after the last TellPoint.
	Status() Status
}

// Point is the older form of a [Trial].
type Point struct {
	ID    int
	X     []float64
	Again bool
}

func (t Trial) point() Point { return Point{t.ID, slices.Clone(t.X), t.Again} }

func points(trials []Trial) (round []Point) {
	for _, trial := range trials {
		round = append(round, trial.point())
	}
	return round
}

// Outcome is the older form of an [Observation], with one objective and the constraints.
type Outcome struct {
	Y float64
	G []float64
}

// Observation shares the outcome's constraints.
func (o Outcome) Observation() Observation { return Observe(o.Y, o.G...) }

func (o Observation) outcome() Outcome { return Outcome{o.Y(), o.Constraints} }

// Feasible reports whether every constraint is at most 0.
func (o Outcome) Feasible() bool { return o.Observation().Feasible() }

// Value is Y if the point is feasible, and otherwise NaN.
func (o Outcome) Value() float64 {
	if o.Feasible() {
		return o.Y
	}
	return math.NaN()
}

// StartRounds begins a run of any method, for a caller that owns the loop.
func StartRounds(method Method, task Task) (RoundOptimizer, error) {
	task.Async = false
	r := &byHand{run: newRun(task)}
	if err := r.begin(method); err != nil {
		return nil, err
	}
	if own, ok := r.search.(roundSearch); ok {
		return own.RoundOptimizer, nil
	}
	r.note(r.takeStatus(Running))
	return r, nil
}

// StartRounds makes a search a [RoundMethod].
func (f SearchFunc) StartRounds(task Task) (RoundOptimizer, error) { return StartRounds(f, task) }

// Start makes a search a [Method].
func (f SearchFunc) Start(task Task) (Optimizer, error) {
	task.Batch = min(task.Batch, 1)
	if task.Constraints > 0 {
		return nil, errors.New("Tell cannot give the values of constraints; use methods.StartRounds")
	}
	rounds, err := StartRounds(f, task)
	optimizer, _ := rounds.(Optimizer)
	return optimizer, err
}

// byHand is a run whose caller owns the loop, by either of the older contracts.
type byHand struct {
	*run
	round []Trial
}

func (r *byHand) note(failure error) {
	if failure != nil {
		r.Stop, r.Detail, r.round = Failed, failure.Error(), nil
	}
}

func (r *byHand) AskRound() []Point {
	if len(r.pending) == 0 && r.Stop != Failed {
		var err error
		r.round, err = r.ask()
		r.note(err)
	}
	return points(r.round)
}

func (r *byHand) TellPoint(id int, outcome Outcome) {
	if len(r.pending) == 0 && r.AskRound() == nil {
		panic("methods: Tell after the run has stopped")
	}
	if r.awaited(id) < 0 {
		panic("methods: TellPoint for a point that is not waiting for its outcome")
	}
	r.note(errors.Join(r.arrive(id, outcome.Observation(), nil), r.tellArrivals()))
}

func (r *byHand) Ask() ([]float64, bool) {
	round := append(r.AskRound(), Point{})
	return round[0].X, len(round) > 1
}

func (r *byHand) Tell(y float64) { r.TellPoint(append(r.AskRound(), Point{})[0].ID, Outcome{Y: y}) }

func (r *byHand) Status() Status { return r.run.Status }

func (r *byHand) Close() error { return closed(r.search) }
