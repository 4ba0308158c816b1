package descent

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/methods/blossomplus/internal/metricgp"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// neighbours returns the points nearest to the best, and more if they come in rounds. Those among them that had no value are walls.
func (d *Descent) neighbours() (near []space.Point, walls [][]float64) {
	dim, best, more := d.dim(), d.Best(), d.setting.Batch-1
	count := min(dim*min(dim+spareNeighbours, mostNeighbours)+2*more, len(d.points))
	all, _ := space.Split(d.points)
	squared := d.model.SquaredDistances(best.X, all)
	sorted := slices.Sorted(slices.Values(squared))
	limit := min(sorted[count-1], neighbourSpan*neighbourSpan*sorted[min(2*dim+1+more, count-1)])
	var points [][]float64
	var heights []float64
	for i, p := range d.points {
		if squared[i] <= limit {
			near, points, heights = append(near, p), append(points, p.X), append(heights, p.F-best.F)
		}
	}
	heights = surrogate.WithoutPenalties(points, heights)
	for i, p := range slices.Backward(near) {
		if (math.IsInf(heights[i], 1) || d.failsFlag(p)) && !slices.Equal(p.X, best.X) {
			walls, near = append(walls, p.X), slices.Delete(near, i, i+1)
		}
	}
	return near, walls
}

// data also returns the indices of the constraints that it has, which are those that vary.
func (d *Descent) data(near []space.Point) (data metricgp.Data, modelled []int) {
	for i, p := range near {
		if data.Points, data.Heights = append(data.Points, p.X), append(data.Heights, p.F); slices.Equal(p.X, d.Best().X) {
			data.Centre = i
		}
	}
	if !d.Best().Feasible() && slices.Min(data.Heights) == slices.Max(data.Heights) { // any feasible point will do
		_, data.Heights = space.Split(near)
	}
	floats.AddConst(-slices.Min(data.Heights), data.Heights)
	data.Constraints, modelled = space.VaryingConstraints(near)
	return data, modelled
}
