package noisy

// Confidence is the number of standard deviations within which a value is taken to lie.
const Confidence = 2

// safety is the number of standard errors by which a noisy constraint must hold.
const safety = 2.5

// These constants were tuned on six problems with added noise.
const (
	// The model is faithful up to bowlHeight standard deviations of the noise above the best level. Higher values are
	// compressed and trusted less, so that they mark the walls without setting the model's scale.
	bowlHeight = 10
	// The lowest of each bottomPart sites are taken to lie at the bottom of the bowl.
	bottomPart = 8
	// maxSites bounds the cost of a step. When the bowl has so many, they are evaluated again.
	maxSites = 240
	// candidates is the number of points among which a step chooses.
	candidates = 64
	// One step in checkEvery checks the model, and as many of the candidates check the rest of the box.
	checkEvery = 4
)
