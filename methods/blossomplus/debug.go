package blossomplus

import (
	"os"
	"slices"
	"strconv"
	"sync"

	"github.com/blossombench/blossombench/internal/seed"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

var knobs sync.Map

func KF(name string, v float64) float64 {
	if x, ok := knobs.Load(name); ok {
		return x.(float64)
	}
	if t := os.Getenv("K_" + name); t != "" {
		v, _ = strconv.ParseFloat(t, 64)
	}
	knobs.Store(name, v)
	return v
}
func K(name string, v int) int { return int(KF(name, float64(v))) }
func fin(x float64) float64    { return max(min(x, 1e300), -1e300) }

func (s *search) log(a *attempt) {
	if s.Log == nil {
		return
	}
	_, ys := space.Split(s.global.points())
	var es []float64
	for _, m := range s.global.sample {
		if m.unvisited {
			es = append(es, fin(m.Y))
		}
	}
	slices.Sort(es)
	med := 0.0
	if len(es) > 0 {
		med = es[len(es)/2]
	}
	_ = ys
	*s.Log = append(*s.Log, map[string]any{"k": "d", "t": len(s.history), "id": slices.Index(s.attempts, a), "lead": slices.Index(s.attempts, s.leader), "joined": slices.Index(s.attempts, a.joined),
		"x0": a.origin.X, "y0": fin(a.origin.Y), "x": a.Best().X, "y": fin(a.Best().Y), "feas": a.Best().Feasible(), "end": a.Ending, "nearby": a.nearby, "level": fin(s.level()), "depth": fin(a.Depth()), "pace": fin(a.Pace()), "n": len(a.Evaluated()), "med": med, "rel": len(s.releases), "explored": s.global.explored})
}

func (s *search) logLook(model *surrogate.Surrogate, next []float64) {
	if s.Log == nil || K("loglook", 0) == 0 || s.leader.Ending == "" {
		return
	}
	keep := model.Rand
	model.Rand = seed.New(1, 1)
	r := s.global.regret(model, next) / model.Scale / model.Spread
	model.Rand = keep
	*s.Log = append(*s.Log, map[string]any{"k": "l", "t": len(s.history), "regret": fin(r), "explored": s.global.explored})
}
