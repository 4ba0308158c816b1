package trace

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/methods"
)

// A trace file is CSV, a row for each step, between two comment lines. The first
// holds a header in JSON, and the last a checksum of all that comes before it.

// Format is the version of every file in a study's folder.
const Format = 4

// ErrNewer marks a file that only a later release can read.
var ErrNewer = errors.New("upgrade blossombench to read it")

// CheckFormat refuses a version that this release does not know.
func CheckFormat(version int) error {
	switch {
	case version > Format:
		return fmt.Errorf("it has format version %d, and this release reads up to %d; %w", version, Format, ErrNewer)
	case version < 1:
		return errors.New("it has no format version")
	}
	return nil
}

type header struct {
	Format int `json:"format"`
	Key
	Origin   Origin       `json:"origin"`
	Dim      int          `json:"dim"`
	Minimum  float64      `json:"minimum"`
	Unstated bool         `json:"unstated,omitempty"`
	Stop     methods.Stop `json:"stop"`
	Detail   string       `json:"detail,omitempty"`
	Seconds  Timing       `json:"seconds"`

	Illustration *Illustration `json:"illustration,omitempty"`
	Front        *Front        `json:"front,omitempty"`
}

// The columns are these, the point, the recommendation, the named ones, and from format 2 on, the value.
var leadingColumns = []string{"step", "phase", "y", "regret"}

// Number is the shortest text that reads back as exactly the same value.
func Number(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }

func checksumLine(sum uint32) string { return fmt.Sprintf("# crc32 %08x\n", sum) }

// Encode writes the trace's file.
func (t *Trace) Encode(file io.Writer) error {
	dim := 0
	if len(t.History) > 0 {
		dim = len(t.History[0].X)
	}
	columns, diagnostics := t.namedColumns()
	head, err := json.Marshal(header{Format, t.Key, t.Origin, dim, t.Minimum, t.Unstated, t.Stop, t.Detail, t.Timing, t.Illustration, t.Front})
	if err != nil {
		return err
	}
	names := slices.Clone(leadingColumns)
	for _, prefix := range []string{"x", "recommended_x"} {
		for i := range dim {
			names = append(names, prefix+strconv.Itoa(i+1))
		}
	}
	for _, name := range columns {
		names = append(names, quoted(name))
	}
	sum := crc32.NewIEEE()
	out := bufio.NewWriter(io.MultiWriter(sum, file)) // it keeps its first error for Flush
	fmt.Fprintf(out, "# %s\n%s,value\n", head, strings.Join(names, ","))
	var recommendation []byte // which seldom changes, and is slow to spell
	for i, step := range t.History {
		if i == 0 || !slices.Equal(step.Recommendation, t.History[i-1].Recommendation) {
			recommendation = appendNumbers(recommendation[:0], step.Recommendation...)
		}
		row := fmt.Appendf(out.AvailableBuffer(), "%d,%s", i+1, quoted(step.Phase))
		row = appendNumbers(row, step.Y(), RegretOf(step.Value, t.Minimum))
		row = append(appendNumbers(row, step.X...), recommendation...)
		named := step.named()
		for _, column := range columns {
			value, given := named[column]
			if name, theirs := diagnostics[column]; theirs {
				value, given = step.Diagnostics[name]
			}
			if given {
				row = appendNumbers(row, value)
			} else {
				row = append(row, ',')
			}
		}
		_, _ = out.Write(append(appendNumbers(row, step.Value), '\n'))
	}
	if err := out.Flush(); err != nil {
		return err
	}
	_, err = io.WriteString(file, checksumLine(sum.Sum32()))
	return err
}

func appendNumbers(row []byte, values ...float64) []byte {
	for _, value := range values {
		row = strconv.AppendFloat(append(row, ','), value, 'g', -1, 64)
	}
	return row
}

// longestLine is far above a step of the widest problem allowed.
const longestLine = 16 << 20

var errDamaged = errors.New("it was cut short or changed")

// Decode reads a trace's file of any format so far, or says how it is damaged. The caller must Summarise it.
func Decode(file io.Reader) (*Trace, error) {
	lines, sum := bufio.NewScanner(file), uint32(0)
	lines.Buffer(nil, longestLine)
	lines.Split(linesWithEnds)
	// next returns false at the checksum, or at the end of the file.
	next := func() (string, bool) {
		if !lines.Scan() || bytes.HasPrefix(lines.Bytes(), []byte("# crc32 ")) {
			return "", false
		}
		sum = crc32.Update(sum, crc32.IEEETable, lines.Bytes())
		return strings.TrimSuffix(lines.Text(), "\n"), true
	}

	line, _ := next()
	h, err := decodeHeader(line)
	if err != nil {
		return nil, err
	}
	line, _ = next()
	names := h.fields(line)
	if !h.Illustration.valid() || !h.Front.valid() || h.Dim < 0 || h.Dim > len(names) || len(names) < len(leadingColumns)+2*h.Dim {
		return nil, errDamaged
	}
	t := &Trace{Run: Run{Key: h.Key, Origin: h.Origin, Stop: h.Stop, Detail: h.Detail, Timing: h.Seconds}}
	t.Minimum, t.Unstated, t.Illustration, t.Front = h.Minimum, h.Unstated, h.Illustration, h.Front
	for line, more := next(); more; line, more = next() {
		step, err := h.decodeStep(names, h.fields(line))
		if err != nil {
			return nil, errDamaged
		}
		t.History = append(t.History, step)
	}
	if lines.Text() != checksumLine(sum) || lines.Scan() {
		return nil, errDamaged
	}
	return t, nil
}

// linesWithEnds keeps every byte for the checksum, but undoes the line ends that git may give a checkout.
func linesWithEnds(data []byte, atEnd bool) (advance int, line []byte, err error) {
	advance = bytes.IndexByte(data, '\n') + 1
	if advance == 0 && atEnd {
		advance = len(data)
	}
	if advance > 0 {
		line = data[:advance]
	}
	if bytes.HasSuffix(line, []byte("\r\n")) {
		line = append(line[:advance-2], '\n')
	}
	return advance, line, nil
}

func decodeHeader(line string) (header, error) {
	var h header
	// A field of the wrong type leaves the others filled in, so a later format is still recognised.
	if err := json.Unmarshal([]byte(strings.TrimPrefix(line, "# ")), &h); err != nil && h.Format <= Format {
		return h, errors.New("its first line is unreadable")
	}
	return h, CheckFormat(h.Format)
}

func (h header) decodeStep(names, row []string) (Step, error) {
	if len(row) != len(names) {
		return Step{}, errDamaged
	}
	step := Step{Phase: strings.Clone(row[1])}
	numbers := make([]float64, 0, 2+2*h.Dim)
	for i := 2; i < len(row); i++ {
		byName := len(numbers) == cap(numbers)
		if byName && row[i] == "" {
			continue
		}
		value, err := strconv.ParseFloat(row[i], 64)
		switch {
		case err != nil:
			return step, err
		case !byName:
			numbers = append(numbers, value)
		default:
			step.set(names[i], value, h.Format)
		}
	}
	if h.Format == 1 { // it stored only the regret
		step.Value = h.Minimum + numbers[1]
	}
	step.Objectives = slices.Insert(step.Objectives, 0, numbers[0])
	step.X, step.Recommendation = numbers[2:2+h.Dim], numbers[2+h.Dim:]
	return step, nil
}
