package journal

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/textfile"
	"github.com/blossombench/blossombench/bench/internal/vector"
	"github.com/blossombench/blossombench/methods"
)

// Ending says how a run ended. It has a file of its own, since users' programs take a journal's last line for an evaluation.
type Ending struct {
	// Format marks the file as ours.
	Format int `json:"blossombench_ending"`
	// Steps are the journal's, so that the ending of another run is not taken for its own.
	Steps  int          `json:"steps"`
	Stop   methods.Stop `json:"stop"`
	Detail string       `json:"detail,omitempty"`
	// Noise is nil unless the method found some.
	Noise *Noise `json:"noise,omitempty"`
	// Fit is nil unless the method measured it.
	Fit *Fit `json:"fit,omitempty"`
}

// Fit is a methods.Fit that JSON can hold.
type Fit struct {
	// SD is 0 if there are no degrees of freedom.
	SD               float64         `json:"sd"`
	DegreesOfFreedom int             `json:"degrees_of_freedom"`
	StandardErrors   vector.Vector   `json:"standard_errors"`
	Correlations     []vector.Vector `json:"correlations"`
	Unidentified     []int           `json:"unidentified,omitempty"`
	Patterned        bool            `json:"patterned,omitempty"`
	Minima           []Entry         `json:"minima,omitempty"`
}

// FitOf returns nil for nil.
func FitOf(f *methods.Fit) *Fit {
	if f == nil {
		return nil
	}
	fit := &Fit{DegreesOfFreedom: f.DegreesOfFreedom, StandardErrors: f.StandardErrors, Unidentified: f.Unidentified, Patterned: f.Patterned}
	if f.DegreesOfFreedom > 0 {
		fit.SD = f.SD
	}
	for _, row := range f.Correlations {
		fit.Correlations = append(fit.Correlations, row)
	}
	for _, minimum := range f.Minima {
		fit.Minima = append(fit.Minima, Entry{X: minimum.X, Y: Value(minimum.Y)})
	}
	return fit
}

func (f *Fit) suits(h Header) bool {
	axes := len(h.Lower)
	return f == nil || len(f.StandardErrors) == axes && len(f.Correlations) == axes &&
		!slices.ContainsFunc(f.Correlations, func(row vector.Vector) bool { return len(row) != axes }) &&
		!slices.ContainsFunc(f.Unidentified, func(i int) bool { return i < 0 || i >= axes }) &&
		!slices.ContainsFunc(f.Minima, func(e Entry) bool { return !h.contains(e.X) })
}

// Noise is the size of an objective's noise, the point to use, and its true value with the half-width of a 95% interval.
type Noise struct {
	SD          float64   `json:"sd"`
	Recommended []float64 `json:"recommended"`
	TrueY       float64   `json:"true_y"`
	TrueYError  float64   `json:"true_y_error"`
	// Constraints is nil unless one is noisy. It then has the true value of each there, and the SD above may be 0.
	Constraints []methods.Noise `json:"constraints,omitempty"`
}

// EndingSuffix follows the journal's name.
const EndingSuffix = ".end"

// readEnding returns nil unless the file is one of ours.
func readEnding(journal string) *Ending {
	var e Ending
	if text, err := textfile.Read(journal+EndingSuffix, 1<<20); err != nil || json.Unmarshal([]byte(text), &e) != nil || e.Format == 0 {
		return nil
	}
	return &e
}

// ownEnding returns nil unless the ending fits these contents.
func (c Contents) ownEnding(journal string) *Ending {
	e := readEnding(journal)
	if e == nil || e.Steps != len(c.Entries) || e.Noise != nil && !c.contains(e.Noise.Recommended) || !e.Fit.suits(c.Header) {
		return nil
	}
	return e
}

// Resume removes the ending, for a run that goes on.
func (j *Journal) Resume() error {
	if j.file == nil || readEnding(j.file.Name()) == nil {
		return nil
	}
	return os.Remove(j.file.Name() + EndingSuffix)
}

// End records how the run ended. It replaces no file, since Resume has removed any that is ours.
func (j *Journal) End(e Ending) error {
	if j.file == nil {
		return nil
	}
	if e.Noise != nil || e.Fit != nil { // their points have the indices of today's categories
		if err := j.writeHeader(); err != nil {
			return err
		}
	}
	e.Format, e.Steps = format, len(j.Entries)
	line, err := json.Marshal(e)
	if err != nil {
		return err
	}
	file, err := os.OpenFile(j.file.Name()+EndingSuffix, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s%s was not written by this program", j.file.Name(), EndingSuffix)
	} else if err != nil {
		return err
	}
	_, err = file.Write(append(line, '\n'))
	if err = errors.Join(err, file.Close()); err != nil {
		_ = os.Remove(file.Name()) // half of it would look like a stranger's
	}
	return err
}
