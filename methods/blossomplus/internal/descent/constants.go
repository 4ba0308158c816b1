package descent

// These constants were tuned on BBOB, and those for constraints on classic test problems. Shares are of the basin's depth.
const (
	// frameLength is that of the first d steps, in a cube of side 2.
	frameLength = 0.2
	// An earlier point within nearShare of the cube's half-diagonal can stand in for one of those steps.
	nearShare = 0.3
	// toleranceShare is the least gain that counts.
	toleranceShare = 2e-11
	// violationShare of a violation is the least gain in it that counts.
	violationShare = 1e-6
	// pollShare is the gain under which the next discrete values are tried, before the bottom is polished.
	pollShare = 1e-2
	// Under constraints, pairs of discrete moves are tried too, if there are at most maxMovesToPair. Each costs a search of the model.
	maxMovesToPair = 16
	// A point is at a bound or a constraint if it is this close to it.
	beside = 1e-3
	// Under constraints, a descent that converges gains convergenceFactor times less in each d + sparePatience steps.
	convergenceFactor = 10
	// After d + sparePatience failed steps the trust region shrinks, and after stallPatiences times as many the descent ends.
	sparePatience, stallPatiences = 3, 3
)

// The local GP's data, and its step. Distances are in the learnt metric.
const (
	// The GP has d + spareNeighbours points for each axis, which is about twice the coefficients of
	// a quadratic. It has at most maxNeighbours for each, since a step costs the cube of their number.
	spareNeighbours, maxNeighbours = 6, 16
	// neighbourSpan leaves out points this many times further than the 2d nearest, whose heights would swamp theirs.
	neighbourSpan = 50
	// One step in meanEvery goes to the minimiser of the mean. The rest maximise EI, and so teach the metric.
	meanEvery = 3
	// At an active constraint, a step maximises EI only if that is eiFactor times what the mean promises.
	eiFactor = 10
	// eiReach holds EI within a multiple of the latest moves, or it would explore all of the region first.
	eiReach = 5
	// Above narrowAxes, that reach and EI's standard deviation grow with d. Steps that cluster teach the model too few directions.
	narrowAxes = 5
	// failedShare is how far a step may go towards a point that had no value.
	failedShare = 0.4
	// The radii of a round's points lie within this factor of the step's.
	radiusSpread = 4
)

// The margin by which a step stays inside a constraint, in standard deviations of its model.
const (
	widestMargin, narrowestMargin = 2.0, 0.01
	// marginShare of a step's gain is the most that the margin may cost.
	marginShare = 0.25
)

// The model of residuals, which was tuned on the odd problems of Moré and Wild.
const (
	residualFrameLength = 0.05
	// It has residualNeighbours points for each axis.
	residualNeighbours = 4
	// A step's gain over its promise is poor or good, and after a good one the radius is growth times its length.
	poorRatio, goodRatio, growth = 0.1, 0.7, 3
	// Of the steps that fail in a row, one in exploreEvery goes where the model is least sure.
	exploreEvery = 3
	// A basin is at most maxDepth times as deep as its sum of squares, which is taken to be at least exactShare of that at the start.
	maxDepth, exactShare = 50, 1e-6
)
