package direct

import (
	"math"
	"slices"
	"sort"

	"github.com/blossombench/blossombench/internal/elementary"
	"github.com/blossombench/blossombench/methods/internal/asktell"
)

// partition holds the rectangles in classes of equal size, the largest first.
type partition struct {
	Options
	run         *asktell.Run
	classes     []class
	best, worst float64 // finite values
}

type class struct {
	size       float64
	rectangles []rectangle // by rising value, and then by age
}

// maxCuts retires a rectangle whose thirds would round to the same point.
const maxCuts = 33

func (p *partition) add(r rectangle) {
	fewest := slices.Min(r.cuts)
	if fewest >= maxCuts {
		return
	}
	// Sides differ by at most one cut, so the number of cuts fixes the size.
	level, squared := 0, 0.0
	for _, cuts := range r.cuts {
		level += cuts
		squared += elementary.Pow(9, -float64(cuts))
	}
	size := math.Sqrt(squared) / 2 // from the centre to a vertex
	if p.LocallyBiased {
		level, size = fewest, elementary.Pow(3, -float64(fewest))/2
	}
	for len(p.classes) <= level {
		p.classes = append(p.classes, class{})
	}
	c := &p.classes[level]
	at := sort.Search(len(c.rectangles), func(i int) bool { return c.rectangles[i].value > r.value })
	c.size, c.rectangles = size, slices.Insert(c.rectangles, at, r)
}

// height is the value by which a rectangle is selected. One that is not finite
// counts as the worst seen, so that it is still divided when it is the largest.
func (p *partition) height(r rectangle) float64 {
	if math.IsInf(p.worst, 0) {
		return 0
	}
	return min(r.value, p.worst)
}

// takePotentiallyOptimal removes and returns the rectangles of Definition 4.1.
func (p *partition) takePotentiallyOptimal() []rectangle {
	var chosen []*class
	for i := range p.classes {
		if len(p.classes[i].rectangles) > 0 && p.potentiallyOptimal(i) {
			chosen = append(chosen, &p.classes[i])
		}
	}
	var taken []rectangle
	for _, c := range chosen {
		count := 1
		for !p.LocallyBiased && count < len(c.rectangles) && tied(c.rectangles[0].value, c.rectangles[count].value) {
			count++
		}
		taken, c.rectangles = append(taken, c.rectangles[:count]...), c.rectangles[count:]
	}
	return taken
}

// tied allows for the rounding that separates mirror images in a symmetric function.
func tied(a, b float64) bool { return b-a <= 1e-13*math.Abs(a) }

// potentiallyOptimal reports whether some Lipschitz constant gives the class's
// best rectangle the lowest bound of all, and one that improves enough on the best value.
func (p *partition) potentiallyOptimal(level int) bool {
	size, value := p.classes[level].size, p.height(p.classes[level].rectangles[0])
	least, greatest := 0.0, math.Inf(1)
	for other, c := range p.classes {
		if other == level || len(c.rectangles) == 0 {
			continue
		}
		if slope := (p.height(c.rectangles[0]) - value) / (c.size - size); other < level {
			greatest = min(greatest, slope)
		} else {
			least = max(least, slope)
		}
	}
	if math.IsInf(greatest, 1) { // nothing is larger
		return true
	}
	return greatest > 0 && least <= greatest && value-float64(greatest*size) <= p.best-float64(p.Epsilon*math.Abs(p.best))
}
