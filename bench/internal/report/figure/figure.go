// Package figure draws grids of charts with gonum/plot, as SVG, PNG and PDF.
package figure

// Figure is a grid of panels above one legend.
type Figure struct {
	// Name is the file's, without an extension.
	Name, Title, Caption string
	Panels               []Panel
	// Width is in inches. Zero means whatever suits the panels.
	Width float64
}

// Panel is one chart.
type Panel struct {
	Title string
	// Note is what the caption must say of this panel.
	Note string
	// Problems are the labels of those that it shows. A panel that pools them has none.
	Problems []string
	X, Y     Axis
	Series   []Series
	// Strip, if not nil, is a low chart underneath that shares the X axis.
	Strip *Panel
	// Height is the least that it needs, in points.
	Height float64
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
	// Rows counts the values 0, -1, -2 and so on, of which every other is shaded.
	Rows int
	// Margin, if not empty, names the stretch from End to Max, which has no scale.
	Margin string
	End    float64
}

// Mark is how a series is drawn.
type Mark int

// The marks.
const (
	Line    Mark = iota // a line through Y with a few symbols, over a pale band from Low to High
	Plain               // a Line without symbols
	Faint               // a thin line through Y, over such a band
	Points              // a symbol at each Y, with a bar from Low to High
	Joined              // Points, with a line through them
	Scatter             // a symbol at each Y, wherever others lie
	Area                // a solid band from Low to High
)

// Series is data in one style. Y or the pair Low and High may be nil.
type Series struct {
	Style
	Mark            Mark
	X, Y, Low, High []float64
	// Left and Right, if not nil, give Points a horizontal bar.
	Left, Right []float64
	// Tags, if not nil, are written beside the Points.
	Tags []string
	// Shares, if not nil, scale the areas of a Scatter's symbols. They are at most 1.
	Shares []float64
}
