package catalogue

import (
	"fmt"
	"path/filepath"
	"sync"

	"github.com/blossombench/blossombench/bench/internal/demand"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/problems"
)

// demandRecipe reads the file, or makes up a series if its path is empty.
func demandRecipe(path string) recipe[Problem] {
	entry := Entry{Name: "demand", Revision: 2, Help: "fit of a GP's two hyperparameters to electricity demand; reads --data", readsData: true}
	entry.traits = func(_ map[string]string, inputs string) study.Traits {
		return study.Traits{NeedsData: inputs != demand.Synthetic().Digest()}
	}
	return recipe[Problem]{entry, func(named Named, v values) (Problem, error) {
		var series demand.Series
		build := sync.OnceValue(func() problems.Problem { return series.Problem() })
		p := seeded(named, v, 2, func(uint64) problems.Problem { return build() })
		var err error
		if path == "" {
			p.Data, series, p.Note = Synthetic, demand.Synthetic(), "The demand series is synthetic."
			p.Warnings = []string{"without --data the demand series is synthetic; the real one is " + demand.Source}
		} else {
			series, p.Warnings, err = demand.Read(path)
			p.Data = Own
			if series.Digest() == demand.PaperDigest {
				p.Data = Published
			}
			p.Note = fmt.Sprintf("The demand series is %d half-hours of %s. Great Britain's is published by the National Energy System Operator.",
				len(series), filepath.Base(path))
		}
		p.Inputs = series.Digest()
		return p, err
	}}
}
