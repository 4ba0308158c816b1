package blossomplus

import (
	"fmt"
	"os"
	"slices"

	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
)

var K, KF = space.K, space.KF

func (s *search) log(a *attempt) {
	if os.Getenv("LOG") != "" {
		fmt.Printf("t=%d id=%d lead=%d joined=%d nearby=%v n=%d y0=%.6g y=%.9g end=%.30q rel=%d tally=%v ceil=%.5g\n", len(s.history), slices.Index(s.attempts, a), slices.Index(s.attempts, s.leader), slices.Index(s.attempts, a.joined), a.nearby, len(a.Evaluated()), a.Trail[0].Y, a.Best().Y, a.Ending, len(s.releases), s.tally(), s.global.lowCeiling(s.leader.Best().Y))
	}
}
