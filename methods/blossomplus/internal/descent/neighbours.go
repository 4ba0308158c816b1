package descent

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blossombench/blossombench/methods/blossomplus/internal/metricgp"
	"github.com/blossombench/blossombench/methods/blossomplus/internal/space"
	"github.com/blossombench/blossombench/methods/internal/surrogate"
)

// nearest returns those of the points that are nearest to the best, and more if they come in rounds.
func (d *localGP) nearest(points []space.Point) (near []space.Point) {
	if len(points) == 0 {
		return nil
	}
	dim, more := d.dim(), d.width-1
	count := min(d.size+2*more, len(points))
	all, _ := space.Split(points)
	squared := d.gp.SquaredDistances(d.Best().X, all)
	sorted := slices.Sorted(slices.Values(squared))
	limit := min(sorted[count-1], neighbourSpan*neighbourSpan*sorted[min(2*dim+1+more, count-1)])
	for i, p := range points {
		if squared[i] <= limit {
			near = append(near, p)
		}
	}
	return near
}

// neighbours returns the model's points.
// The forbidden ones come last, and take no place from the others. Any other that had no value has failed.
func (d *localGP) neighbours() (near []space.Point, failed [][]float64) {
	best := d.Best()
	forbidden := func(p space.Point) bool {
		return p.Stage() == space.Forbidden && (!d.failsFlag(p) || slices.Equal(p.X, best.X))
	}
	valued := d.nearest(slices.DeleteFunc(slices.Clone(d.points), forbidden))
	points, heights := space.Split(valued)
	for i, p := range valued {
		heights[i] = p.F
		if best.F < math.Inf(1) {
			heights[i] -= best.F
		}
	}
	heights = surrogate.WithoutPenalties(points, heights)
	for i, p := range slices.Backward(valued) {
		if (math.IsInf(heights[i], 1) || d.failsFlag(p)) && !slices.Equal(p.X, best.X) {
			failed, valued = append(failed, p.X), slices.Delete(valued, i, i+1)
		}
	}
	if !slices.ContainsFunc(d.points, forbidden) {
		return valued, failed
	}
	for _, p := range d.nearest(d.points) {
		if forbidden(p) {
			valued = append(valued, p)
		}
	}
	return valued, failed
}

// data also returns the indices of the constraints that it has, which are those that vary.
func (d *localGP) data(near []space.Point) (data metricgp.Data, modelled []int) {
	best := d.Best()
	data.Points, _ = space.Split(near)
	for i, p := range near {
		if slices.Equal(p.X, best.X) {
			data.Centre = i
		}
		if p.Stage() != space.Forbidden {
			data.Heights = append(data.Heights, p.F)
		}
		if p.Stage() != space.Forbidden && p.R != nil {
			data.Residuals = append(data.Residuals, p.R)
		}
	}
	// Where the objective is no guide, any feasible point will do.
	if best.Stage() == space.Forbidden || !best.Feasible() && slices.Min(data.Heights) == slices.Max(data.Heights) {
		data.Heights, data.Residuals = nil, nil
		for _, p := range near {
			data.Heights = append(data.Heights, d.violation(p))
		}
	}
	floats.AddConst(-slices.Min(data.Heights), data.Heights)
	data.Constraints, modelled = space.VaryingConstraints(near, len(data.Heights))
	return data, modelled
}
