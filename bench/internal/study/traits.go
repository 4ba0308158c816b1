package study

// Traits are what a report needs to know of a spec, and cannot read from its runs. They come from its catalogue entry.
type Traits struct {
	// Colour is zero for a method that the report may give any.
	Colour Colour
	// Phased is set for a method whose phases deserve a figure.
	Phased bool
	// RegretThreshold is set for a method whose target or tolerance is a regret.
	RegretThreshold bool
	// NeedsData is set for a problem that was made from a user's data file.
	NeedsData bool
	// Function is the same for a problem in every dimension. Title and Group are empty unless it is part of a suite.
	Function, Title, Group string
	// FirstInstance is that of repetition 0, for a problem whose repetitions take a suite's numbered instances in turn.
	FirstInstance int
	// Keys has the value of each, defaults included.
	Keys map[string]string
	// Noisy is set for a problem to which we add noise.
	Noisy bool
}

// Colour is 0xRRGGBBAA.
type Colour uint32

// The palette of Okabe and Ito, which readers with each kind of colour blindness can tell apart.
const (
	Vermilion Colour = 0xd55e00ff
	Blue      Colour = 0x0072b2ff
	Green     Colour = 0x009e73ff
	Orange    Colour = 0xe69f00ff
	Purple    Colour = 0xcc79a7ff
	Sky       Colour = 0x56b4e9ff
	Black     Colour = 0x000000ff
	Grey      Colour = 0x999999ff
)
