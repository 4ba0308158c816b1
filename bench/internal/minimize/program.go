// Package minimize minimises a user's command, which takes a point as arguments and prints a value.
package minimize

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/blossombench/blossombench/bench/internal/outside/child"
)

// ParseBounds reads LO:HI,LO:HI,...
func ParseBounds(text string) (lower, upper []float64, err error) {
	for i, axis := range strings.Split(text, ",") {
		before, after, _ := strings.Cut(axis, ":")
		low, badLow := strconv.ParseFloat(strings.TrimSpace(before), 64)
		high, badHigh := strconv.ParseFloat(strings.TrimSpace(after), 64)
		if badLow != nil || badHigh != nil {
			return nil, nil, fmt.Errorf("axis %d: the bounds %q are not two numbers, as in -1:2.5", i+1, axis)
		}
		lower, upper = append(lower, low), append(upper, high)
	}
	return lower, upper, nil
}

// Argument spells a coordinate exactly. It avoids exponents where it can, since
// many parsers take -1e-05 for an option.
func Argument(x float64) string {
	if size := math.Abs(x); size == 0 || size > 1e-30 && size < 1e30 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// parseValue also reads Fortran's 1.5D+00, C's -nan, and a value too large for a float.
func parseValue(line string) (float64, error) {
	text := strings.NewReplacer("d", "e", "-nan", "nan", "\ufeff", "").Replace(strings.ToLower(line))
	value, err := strconv.ParseFloat(text, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) || strings.ContainsAny(text, "x_") {
		return 0, fmt.Errorf("its last line, %.80q, is not a number", line)
	}
	return value, nil
}

// Evaluate runs the command once. A timeout of zero is none.
func Evaluate(ctx context.Context, words []string, timeout time.Duration, x []float64) (float64, error) {
	words = slices.Clone(words)
	for _, coordinate := range x {
		words = append(words, Argument(coordinate))
	}
	stdout, stderr, err := child.Command{Words: words}.Run(ctx, timeout)
	value := math.NaN()
	switch last := stdout.LastLines(1); {
	case err != nil:
	case len(last) == 0:
		err = errors.New("it printed nothing")
	default:
		value, err = parseValue(last[0])
	}
	if err != nil {
		return math.NaN(), stderr.Explain(fmt.Errorf("the command failed: %w", err))
	}
	return value, nil
}
