package study

import (
	"fmt"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"strconv"
	"strings"
)

// Durations are the simulated times of evaluations, which have a mean of 1.
type Durations struct {
	Exponential bool
	// LogSD is that of lognormal ones. Equal ones have 0.
	LogSD float64
}

// ParseDuration reads equal, exponential or lognormal=SD. Empty text gives nil.
func ParseDuration(text string) (*Durations, error) {
	const largestSD = 5 // beyond which no run would see the times that make up the mean
	number, isLognormal := strings.CutPrefix(text, "lognormal=")
	sd, err := strconv.ParseFloat(number, 64)
	switch {
	case text == "":
		return nil, nil
	case text == "equal" || text == "exponential":
		return &Durations{Exponential: text == "exponential"}, nil
	case isLognormal && err == nil && sd >= 0 && sd <= largestSD:
		return &Durations{LogSD: sd}, nil
	}
	return nil, fmt.Errorf("duration is %.40q; it must be equal, exponential, or lognormal=SD with an SD from 0 to %d", text, largestSD)
}

// DescribeWorkers gives the batch, and whatever else is set of how it is evaluated.
func (s Study) DescribeWorkers() string { return trace.DescribeWorkers(s.Batch, s.Async, s.Duration) }
