package main

import (
	"os"
	"runtime/debug"
)

// ballast is never touched, so it takes no memory, but the collector counts it.
var ballast []byte //nolint:unused // it is there to be counted

// limitGarbage lets the heap grow by 20% between collections, not by 100%, since a large study's runs are all in memory.
// The ballast keeps a small heap from being collected more often for that.
func limitGarbage() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(20)
		ballast = make([]byte, 32<<20)
	}
}
