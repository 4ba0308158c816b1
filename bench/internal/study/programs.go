package study

// Solver is a user's optimiser that speaks kurobako's protocol.
type Solver struct {
	Command []string `toml:"command" json:"command"`
	// Timeout is in seconds, for each answer. Zero means 600.
	Timeout float64 `toml:"timeout,omitempty" json:"timeout,omitempty"`
}

// Objective is a user's problem that speaks kurobako's protocol.
type Objective struct {
	Command []string `toml:"command" json:"command"`
	Timeout float64  `toml:"timeout,omitempty" json:"timeout,omitempty"`
	// Minimum is the least value, or a lower bound. The protocol cannot give it.
	Minimum *float64 `toml:"minimum" json:"minimum"`
}
