package front

// These constants were tuned on instances 6 to 10 of bbob-biobj, and on ZDT, DTLZ2 and the stiff beam.

// The frame, in frame.go. Shares are of the front's extent.
const (
	// Without the user's reference, it ends margin beyond the front. A step from an end looks to endCorner times as far.
	margin, endCorner = 0.1, 3
)

// The choice of each step, in front.go.
const (
	// frameLength is that of the first d steps, in a cube of side 2.
	frameLength = 0.3
	// A step is a jump with a chance of jumpShare, plus failingShare of the recent share of steps that failed.
	jumpShare, failingShare = 0.07, 0.35
	// That share is taken over about memory steps. One fails if it adds under tinyGain of a member's mean part of the hypervolume.
	memory, tinyGain = 10, 1e-4
	// A jump draws all the coordinates with a chance of wholeShare, plus half the share of steps that failed.
	wholeShare = 0.3
	// endShare of the other steps are from an end of the front. The rest are from the best of so many entrants.
	endShare, entrants = 0.12, 8
	// The gap beside an end is taken to be endGap of the room between it and the reference.
	endGap = 0.3
	// failureFactor multiplies the success of a member at each step from it that adds nothing.
	failureFactor = 0.8
)

// The models and their candidates, in local.go and step.go.
const (
	// Each GP has d + spareNeighbours points for each axis, and at most maxNeighbours for each, as in a descent. It has at least minPoints.
	spareNeighbours, maxNeighbours, minPoints = 6, 16, 30
	// widening multiplies the posterior's standard deviation.
	widening = 1.5
	// Each of the generations has so many moves, from the centre and from the best few parents.
	// They are from shortestMove of the trust region up to all of it.
	generations, moves, parents, shortestMove = 2, 30, 3, 0.015
	// maxReach is how far outside the trust region those may lead.
	maxReach = 1.5
	// softShare of the distance to a corner is the width over which its sides are softened.
	softShare = 0.1
)
