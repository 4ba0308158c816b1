package figure

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
)

// place is a value's coordinate. A log axis is drawn as a linear one of log₁₀,
// because gonum's own panics on zero and on a flat curve.
func (a Axis) place(value float64) float64 {
	if a.Log {
		return math.Log10(max(value, a.floor()))
	}
	return value
}

func (a Axis) floor() float64 { return cmp.Or(a.Floor, 1e-16) }

// apply sets up a plot's axis to show the data. It has room for so many labels.
func (a Axis) apply(to *plot.Axis, data []float64, room float64) {
	to.Label.Text = a.Label
	to.Min, to.Max = a.place(a.Min), a.place(a.Max)
	if !(a.Min < a.Max) {
		to.Min, to.Max = a.fit(data)
	}
	room = max(2, min(room, 9))
	to.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick {
		if a.Margin == "" {
			return a.ticks(low, high, room)
		}
		// The margin's name takes the room of one label.
		middle := (a.End + high) / 2
		ticks := slices.DeleteFunc(a.ticks(low, high, room), func(t plot.Tick) bool { return t.Value > min(a.End, middle-(high-low)/room*0.8) })
		return append(ticks, plot.Tick{Value: middle, Label: a.Margin})
	})
}

// unlabelled keeps a space for each label, without which gonum would draw no grid line.
func unlabelled(ticker plot.Ticker) plot.Ticker {
	return plot.TickerFunc(func(low, high float64) []plot.Tick {
		ticks := ticker.Ticks(low, high)
		for i := range ticks {
			ticks[i].Label = " "
		}
		return ticks
	})
}

func (a Axis) fit(data []float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, value := range data {
		if at := a.place(value); !math.IsNaN(at) && !math.IsInf(at, 0) {
			low, high = min(low, at), max(high, at)
		}
	}
	switch {
	case low > high:
		return 0, 1
	case high-low < 1e-9*(1+math.Abs(high)):
		return low - 1 - math.Abs(low)/20, high + 1 + math.Abs(high)/20
	}
	margin := (high - low) / 20
	return low - margin, high + margin
}

func (a Axis) ticks(low, high, room float64) (ticks []plot.Tick) {
	for _, value := range slices.Sorted(maps.Keys(a.Names)) {
		ticks = append(ticks, plot.Tick{Value: a.place(value), Label: a.Names[value]})
	}
	switch {
	case ticks != nil:
		return ticks
	case !a.Log || high-low < 0.6:
		return a.roundTicks(low, high, min(room, 7))
	}
	multiples, stride := []float64{1}, math.Ceil((high-low)/room)
	if high-low < min(2.5, room/3) || high-low < 1.2 {
		multiples = []float64{1, 2, 5}
	}
	for exponent := stride * math.Floor(low/stride); exponent <= high; exponent += stride {
		for _, multiple := range multiples {
			label := fmt.Sprintf("%ge%d", multiple, int(exponent))
			if exponent == 0 || exponent >= -2 && exponent <= 3 && low > -3.5 && high < 4.5 {
				label = strconv.FormatFloat(multiple*math.Pow10(int(exponent)), 'g', 4, 64)
			}
			ticks = append(ticks, plot.Tick{Value: exponent + math.Log10(multiple), Label: label})
		}
	}
	return ticks
}

// roundTicks are multiples of 1, 2 or 5 times a power of ten.
func (a Axis) roundTicks(low, high, room float64) (ticks []plot.Tick) {
	if a.Log {
		low, high = math.Pow(10, low), math.Pow(10, high)
	}
	step := math.Pow10(int(math.Floor(math.Log10((high - low) / room))))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > room {
			step *= factor
		}
	}
	for k := math.Ceil(low/step - 1e-9); k*step <= high+step*1e-9 && len(ticks) < 10; k++ {
		ticks = append(ticks, plot.Tick{Value: a.place(k * step), Label: strconv.FormatFloat(k*step+0, 'g', 7, 64)})
	}
	return ticks
}
