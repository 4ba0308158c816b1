// Package figure draws grids of charts with gonum/plot, as SVG, PNG and PDF.
package figure

// Figure is a grid of panels above one legend.
type Figure struct {
	// Name is the file's, without an extension.
	Name, Caption string
	// Problem is the label of the one problem shown, if there is only one.
	Problem string
	Panels  []Panel
	// Columns is the width of the grid. Zero means up to three.
	Columns int
}

// Panel is one chart.
type Panel struct {
	Title  string
	X, Y   Axis
	Series []Series
	// Strip, if not nil, is a low chart underneath that shares the X axis.
	Strip *Panel
}

// Axis is fitted to the data unless Min is below Max.
type Axis struct {
	Label    string
	Log      bool
	Min, Max float64
	// Floor is where a log axis draws all smaller values, zero included. Zero means 1e-16.
	Floor float64
	// Names label chosen values, in place of the usual ticks.
	Names map[float64]string
}

// Mark is how a series is drawn.
type Mark int

// The marks.
const (
	Line   Mark = iota // a line through Y, over a pale band from Low to High
	Faint              // a thin line through Y
	Points             // a symbol at each Y, with a bar from Low to High
	Joined             // Points, with a line through them
	Area               // a solid band from Low to High
)

// Series is data in one style. Y or the pair Low and High may be nil.
type Series struct {
	Style
	Mark            Mark
	X, Y, Low, High []float64
	// Left and Right, if not nil, give Points a horizontal bar.
	Left, Right []float64
}
