// Package seed derives independent random streams from names, so that no stream
// depends on how much of another was used.
package seed

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
)

// Derive returns the seed of the index-th stream with the given purpose.
func Derive(parent uint64, purpose string, index int) uint64 {
	sum := sha256.Sum256(fmt.Appendf(nil, "%d/%d/%s", parent, index, purpose))
	return binary.LittleEndian.Uint64(sum[:])
}

// Stream returns a generator for the derived seed.
func Stream(parent uint64, purpose string, index int) *Rand {
	return New(Derive(parent, purpose, index), parent)
}

// Design returns the stream of a run's first random points. Every method that
// starts at random uses it, which pairs their comparison.
func Design(parent uint64) *Rand { return Stream(parent, "design", 0) }

// Split returns n generators drawn from rng, one for each piece of parallel work.
func Split(rng *Rand, n int) []*Rand {
	streams := make([]*Rand, n)
	for i := range streams {
		streams[i] = New(rng.source.Uint64(), rng.source.Uint64())
	}
	return streams
}
