package space

import (
	"os"
	"strconv"
	"sync"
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
