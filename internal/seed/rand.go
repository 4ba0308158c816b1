package seed

import (
	"math"
	"math/rand/v2"

	"github.com/blossombench/blossombench/internal/elementary"
)

// Rand draws from a PCG generator. Its draws are those of math/rand/v2, apart from the last
// bits of a few, which that package takes from functions that differ by processor.
type Rand struct{ source rand.PCG }

// New returns the generator with the given state.
func New(high, low uint64) *Rand { return &Rand{*rand.NewPCG(high, low)} }

// Float64 is uniform on [0, 1).
func (r *Rand) Float64() float64 { return float64(float64(r.source.Uint64()&(1<<53-1)) * 0x1p-53) }

// IntN is uniform on 0 to n - 1, for an n far below 2⁵³.
func (r *Rand) IntN(n int) int { return int(r.Float64() * float64(n)) }

// A ziggurat covers a falling density with layers of equal area (Marsaglia and Tsang, "The ziggurat
// method for generating random variables", Journal of Statistical Software 5, 2000). Layer 0 has the tail.
type layer struct {
	// A whole number below inside, times unit, is under the density at every height of the layer.
	inside int64
	unit   float64
	height float64 // of the density, at the layer's outer edge
}

// The paper's edges of the tails.
const (
	normalEdge      = 3.442619855899
	exponentialEdge = 7.697117470131487
)

func bell(x float64) float64  { return elementary.Exp(-x * x / 2) }
func decay(x float64) float64 { return elementary.Exp(-x) }

var (
	normalLayers = [128]layer(ziggurat(128, 0x1p31, normalEdge, 9.91256303526217e-3,
		bell, func(y float64) float64 { return math.Sqrt(-2 * elementary.Log(y)) }))
	exponentialLayers = [256]layer(ziggurat(256, 0x1p32, exponentialEdge,
		3.949659822581572e-3, decay, func(y float64) float64 { return -elementary.Log(y) }))
)

func ziggurat(count int, span, edge, area float64, density, inverse func(float64) float64) []layer {
	// The paper keeps its units in single precision.
	between := func(inner, outer, height float64) layer {
		return layer{int64(inner / outer * span), float64(float32(outer / span)), height}
	}
	layers := make([]layer, count)
	layers[0] = between(edge, area/density(edge), 1)
	for i := count - 1; i > 1; i-- {
		inner := inverse(area/edge + density(edge))
		layers[i], edge = between(inner, edge, density(edge)), inner
	}
	layers[1] = between(0, edge, density(edge))
	return layers
}

// under reports whether a random height within layer i is below the density.
func (r *Rand) under(layers []layer, i uint64, density float64) bool {
	return layers[i].height+float64(r.Float64()*(layers[i-1].height-layers[i].height)) < density
}

// NormFloat64 is a standard normal.
func (r *Rand) NormFloat64() float64 {
	for {
		bits := r.source.Uint64()
		whole, i := int64(int32(bits)), bits>>32&127
		x := float64(whole) * normalLayers[i].unit
		switch {
		case max(whole, -whole) < normalLayers[i].inside:
			return x
		case i == 0:
			return math.Copysign(r.normalTail(), x)
		case r.under(normalLayers[:], i, bell(x)):
			return x
		}
	}
}

func (r *Rand) normalTail() float64 {
	for {
		if x := -elementary.Log(r.Float64()) / normalEdge; -2*elementary.Log(r.Float64()) >= x*x {
			return normalEdge + x
		}
	}
}

// ExpFloat64 is exponential, with a mean of 1.
func (r *Rand) ExpFloat64() float64 {
	for {
		bits := r.source.Uint64()
		whole, i := int64(uint32(bits)), bits>>32&255
		x := float64(whole) * exponentialLayers[i].unit
		switch {
		case whole < exponentialLayers[i].inside:
			return x
		case i == 0:
			return exponentialEdge - elementary.Log(r.Float64())
		case r.under(exponentialLayers[:], i, decay(x)):
			return x
		}
	}
}
