// Package picture is what BLOSSOM hands over for the paper's Figure 3, which shows two of its steps on one axis.
package picture

// GridPoints span the axis evenly in a snapshot.
const GridPoints = 801

// Snapshot is one step of BLOSSOM, with the axis mapped to [-1, 1]. Its curves need only a picture's precision.
type Snapshot struct {
	Evaluations int `json:"evaluations"`
	// Mean and SD are the posterior's, in the objective's units. The mean is less the first value.
	Mean []float32 `json:"mean"`
	SD   []float32 `json:"sd"`
	// Acquisition has a greatest value of 1.
	Acquisition []float32 `json:"acquisition"`
	// Centre and Radius are those of the convex ball.
	Centre float64 `json:"centre"`
	Radius float64 `json:"radius"`
	Regret float64 `json:"regret"`
	// Final is set if the local search starts here.
	Final bool `json:"final"`
}
