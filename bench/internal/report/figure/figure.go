// Package figure draws grids of charts with gonum/plot, as SVG, PNG and PDF.
package figure

// Figure is a grid of panels with one legend.
type Figure struct {
	// Name is the file's, without an extension.
	Name, Title, Caption string
	Panels               []Panel
	// Width is in inches. Zero means whatever suits the panels.
	Width  float64
	Legend Place
}

// Panel is one chart.
type Panel struct {
	Title string
	// Notes are what the caption must say of some methods here, by their labels.
	Notes map[string]string
	// Problems are the labels of those that it shows. A panel that pools them has none.
	Problems []string
	// Method is the label of the one that it is about, if it does not compare them.
	Method string
	X, Y   Axis
	Series []Series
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
	// Categorical is set if the values mean nothing but their names.
	Categorical bool
	// Rows counts the values 0, -1, -2 and so on, of which every other is shaded.
	Rows int
	// Margin, if not empty, names the stretch from End to Max, which has no scale.
	Margin string
	End    float64
	// Digits are the significant ones with which a page gives its values. Zero means 3.
	Digits int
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
	// Methods, if not nil, has the label of the method behind each of the Points, in place of the style's one.
	Methods []string
	// Guide is set for a series whose coordinates are not values to be read.
	Guide bool
}

// methods are all that the series shows.
func (s Series) methods() []string {
	if s.Methods == nil && s.Method != "" {
		return []string{s.Method}
	}
	return s.Methods
}

// methodsAt are those that one of its points shows.
func (s Series) methodsAt(point int) []string {
	if s.Methods != nil {
		return s.Methods[point : point+1]
	}
	return s.methods()
}
