package blossomplus

// These constants are tuned, as are those in each internal package's constants.go. Distances are
// shares of that from the centre of the cube to a corner, and d is the number of coordinates.

// The sharing of evaluations, in search.go.
const (
	// looksPerAxis times d points of the global search lie between one descent and the next.
	looksPerAxis = 2
	// The global GP chooses the last guidedLooks of them, once there are minRandom times d random points. Before that it misleads.
	guidedLooks, minRandom = 3, 10
	// After longDescent times d steps a descent pauses, so that one long valley does not take the whole budget.
	longDescent = 50
	// widestRound is the most points that one GP chooses at once. More would add little, at a cost that grows with their cube.
	widestRound = 64
	// racers is the number of descents that share the workers once the lowest has ended. Until then, each may have one in racerPart.
	racers, racerPart = 3, 8
	// A trial is overdue once each worker could have ended overdueRounds others. Its part of the search then goes on without it.
	overdueRounds = 4
)

// The global search, in global.go.
const (
	// widening multiplies the posterior's standard deviation. A run stops just when its
	// model is most sure, so an exact posterior would promise too much.
	widening = 1.35
	// maxSample bounds the cost of a step.
	maxSample = 160
	// spacing keeps the cluster at the end of a descent from filling the sample.
	spacing = 0.01
	// settledRadius is the ball about a descent's end of which nothing more is expected.
	settledRadius = 0.03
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
	joinShare = 0.1
	// pathPoints is the cost of a test for a hill.
	pathPoints = 2
)

// The stopping rule, in stop.go.
const (
	// maxMissChance is the greatest chance of having missed a low basin at which a run may stop.
	maxMissChance = 1.0 / 8
	// A basin is low if it lies half way from the lowest of lowPart parts of the random points down to the leader.
	lowPart = 8
)

// The test for noise, in noise.go.
const (
	// A replicate lies replicateShare of the way along a step that failed. An exact repeat would miss noise that is a
	// function of the point, as that of a simulation with a fixed seed is.
	replicateShare = 1e-6
	// noisyShare of a height is far more than a smooth objective can change by at a replicate. Noise
	// that is under the same share of the basin's depth hides nothing but the last digits.
	noisyShare = 1e-2
	// Residuals are mostly noise if that is mostlyNoise of their sum of squares.
	mostlyNoise = 0.1
	// replicates is the number of values from which the noise is first estimated.
	replicates = 6
)

// Two fits are distinct, in fit.go, if they differ by distinctErrors standard errors on some axis.
const distinctErrors = 6

// The end of a search for a front, in front.go.
const (
	// Its growth has ceased when the last growthWindow times d steps, and at least minGrowthWindow,
	// have added under minGrowth of the hypervolume for each objective but one.
	growthWindow, minGrowthWindow, minGrowth = 10, 50, 2e-3
	// It stops if that is still so after finalJumps.
	finalJumps = 40
)
