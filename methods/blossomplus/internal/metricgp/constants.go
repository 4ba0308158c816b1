package metricgp

// These constants were tuned on BBOB.
const (
	// bowlVariance is c₂.
	bowlVariance = 0.1
	// planeVariance is c₁ under constraints, which are often nearly linear, and whose limits must be found from afar. Otherwise c₁ is 0.
	planeVariance = 10
	// residualPlaneVariance is c₁ for residuals, which are more nearly linear still, and have no bowl.
	residualPlaneVariance = 100
	// noiseCost, in nats, leans each move of the noise downwards, since most objectives have none.
	noiseCost = 0.5
	// metricVariance over d is the prior variance of each entry of a step of the metric: the more entries, the less the data say of each.
	metricVariance = 0.1
	// diagonalBoost speeds the metric's size, and its scale along each axis, which far fewer data determine than its rotation.
	diagonalBoost = 3
)

// warps are tried at each fit. Logarithms tame steep walls, and a square rounds off a cone.
var warps = []warp{{1, 1}, {0, 10}, {0, 1}, {0, 0.1}, {2, 0.3}, {0.5, 0.1}}
