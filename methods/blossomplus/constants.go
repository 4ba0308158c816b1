package blossomplus

// These constants are tuned, as are those in each internal package's constants.go. Distances are
// shares of that from the centre of the cube to a corner, and d is the number of coordinates.

// The sharing of evaluations, in search.go.
const (
	// designSize times d - 1 global points are random, since the first descent has shown the GP only one basin.
	designSize = 4
	// laterLooks global steps lie between one descent and the next.
	laterLooks = 3
	// The global search goes on without a descent while its greatest expected improvement is under hopeShare
	// of the values' spread, since the model may be about to end the run. It has hopeSteps more than it needs to do so.
	hopeShare, hopeSteps = 0.05, 30
	// After longDescent times d steps a descent pauses, so that one long valley does not take the whole budget.
	longDescent = 50
)

// The global search, in global.go.
const (
	// widening multiplies the posterior's standard deviation. A run stops just when its
	// model is most sure, so an exact posterior would promise too much.
	widening = 1.35
	// mostSampled bounds the cost of a step.
	mostSampled = 160
	// spacing keeps the cluster at the end of a descent from filling the sample.
	spacing = 0.01
	// settledRadius is the ball about a descent's end of which nothing more is expected.
	settledRadius = 0.03
	// Points that are further than apart from each other may be in different basins.
	apart = 0.2
	// A typical violation of a constraint counts as violationWeight of a typical height of the objective.
	violationWeight = 0.2
)

// The race of a descent against the leader, in race.go.
const (
	// A descent is dropped when dropFactor times its pace would not bring it level.
	dropFactor = 5
	// Minima within closeShare of a basin's depth are level.
	closeShare = 1e-4
	// A descent has come most of the way down when joinShare of its first height above the leader is left.
	joinShare = 0.25
	// pathPoints is the cost of a test for a hill.
	pathPoints = 2
	// walkPoints is the cost of a test for ruggedness, on each side of the minimum. It walks half as far as apart.
	walkPoints = 6
)

// The stopping rule, in stop.go.
const (
	// leastExplored times d is the number of global points before which the GP's view of the box is not trusted.
	leastExplored = 10
	// negligibleShare of the standard deviation of the warped values is the default target.
	negligibleShare = 0.015
	// The leader needs leastVotes. A descent that joins it has one, and one that ends higher elsewhere has part of one.
	leastVotes, elsewhereVote = 3, 0.4
	// Under constraints it needs more, since any corner of the feasible region may be a minimum.
	constrainedVotes = 2
	// So many walks must find no hill before the leader's surroundings count as smooth.
	walks = 3
)

// The test for noise, in noise.go.
const (
	// A replicate lies replicateShare of the way along a step that failed. An exact repeat would miss noise that is a
	// function of the point, as that of a simulation with a fixed seed is.
	replicateShare = 1e-6
	// noisyShare of a height is far more than a smooth objective can change by at a replicate. Noise
	// that is under the same share of the basin's depth hides nothing but the last digits.
	noisyShare = 1e-2
	// replicates is the number of values from which the noise is first estimated.
	replicates = 6
)
