package blossom

import (
	"slices"

	"github.com/blossombench/blossombench/internal/cube"
	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/internal/picture"
	"github.com/blossombench/blossombench/methods"
	"github.com/blossombench/blossombench/methods/internal/acquisition"
	"github.com/blossombench/blossombench/methods/internal/bayes"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// Illustrating takes the snapshots of the paper's Figure 3: the first step of regret reduction, and the start of the local search.
func (m method) Illustrating(keep func(picture.Snapshot)) methods.Method {
	m.Name += " illustrated"
	m.Propose = func(s *surrogate.Surrogate) bayes.Proposal[evidence] {
		p := m.options.propose(s)
		if p.Evidence.ball.radius > 0 && s.Dim() == 1 {
			p.Evidence.snapshot = p.Evidence.draw(s)
		}
		return p
	}
	m.Search = func(run bayes.Run[evidence]) string {
		reducing := false
		last := run.Until(func(step bayes.Step[evidence]) bool {
			snapshot := step.Evidence.snapshot
			snapshot.Final = m.options.reachedTarget(step)
			if snapshot.Final || step.Phase == reductionPhase && !reducing {
				reducing = true
				keep(snapshot)
			}
			return snapshot.Final
		})
		return localSearch(run.Run, last.Lowest, last.Scale)
	}
	return m.Method
}

// draw takes no random number, so the run stays as it was.
func (e evidence) draw(s *surrogate.Surrogate) picture.Snapshot {
	grid := make([][]float64, picture.GridPoints)
	for i := range grid {
		grid[i] = []float64{cube.FromInterval(float64(i), 0, picture.GridPoints-1)}
	}
	snapshot := picture.Snapshot{
		Evaluations: len(s.Points), Centre: e.ball.centre[0], Radius: e.ball.radius, Regret: e.estimate.global * s.Scale,
	}
	logEI := acquisition.LogEI(s, e.estimate.localMean).Values(grid)
	greatest := slices.Max(logEI)
	for i, at := range s.Marginals(grid) {
		snapshot.Mean = append(snapshot.Mean, float32(s.Scale*(at.Mean-s.Values[0])))
		snapshot.SD = append(snapshot.SD, float32(s.Scale*at.SD))
		snapshot.Acquisition = append(snapshot.Acquisition, float32(elementary.Exp(logEI[i]-greatest)))
	}
	return snapshot
}
