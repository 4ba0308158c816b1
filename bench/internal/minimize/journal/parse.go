package journal

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"github.com/blossombench/blossombench/internal/pareto"
	"github.com/blossombench/blossombench/methods"
	"slices"
	"sort"
)

// Contents are a journal's latest header, and all its evaluations.
type Contents struct {
	Header
	// Entries are in the order of their steps, whichever ended first.
	Entries []Entry
	// Ending is set by Read, if the run has ended.
	Ending *Ending
	// dropped has the categories of each axis that only an earlier header had.
	dropped [][]string
	// arrivals has the step of each line.
	arrivals []int
}

// Last is the entry with the highest step, or is zero.
func (c Contents) Last() Entry {
	if len(c.Entries) == 0 {
		return Entry{}
	}
	return c.Entries[len(c.Entries)-1]
}

// CheckLength refuses an entry that has a value, and not as many residuals as the others.
func (c Contents) CheckLength(e Entry) error {
	if !c.Residuals || !e.HasValue() {
		return nil
	}
	if i := slices.IndexFunc(c.Entries, Entry.HasValue); i >= 0 && len(c.Entries[i].R) != len(e.R) {
		return fmt.Errorf("it has %d residuals, and step %d had %d; their number must not change",
			len(e.R), c.Entries[i].Step, len(c.Entries[i].R))
	}
	return nil
}

func (c *Contents) insert(e Entry) {
	e.Step, e.Round = cmp.Or(e.Step, c.Last().Step+1), cmp.Or(e.Round, c.Last().Round+1)
	c.arrivals = append(c.arrivals, e.Step)
	c.Entries = slices.Insert(c.Entries, sort.Search(len(c.Entries), func(i int) bool { return c.Entries[i].Step > e.Step }), e)
}

// AsTheyArrived returns some of the entries in the order of their lines, which is how a run without rounds was told them.
func (c Contents) AsTheyArrived(entries []Entry) []Entry {
	place := map[int]int{}
	for i, step := range c.arrivals {
		place[step] = i
	}
	return slices.SortedStableFunc(slices.Values(entries), func(a, b Entry) int { return place[a.Step] - place[b.Step] })
}

func (c Contents) has(step int) bool {
	_, found := slices.BinarySearchFunc(c.Entries, step, func(e Entry, step int) int { return e.Step - step })
	return found
}

// parse also returns the length of the part of the file that is whole.
func parse(raw []byte) (c Contents, whole int, err error) {
	number := 0
	for line := range bytes.Lines(withLineFeeds(raw)) {
		number++
		switch {
		case number == 1:
			if c.Header, err = parseHeader(bytes.TrimPrefix(line, []byte("\ufeff"))); err != nil {
				return c, 0, err
			}
		case !json.Valid(line) && !bytes.HasSuffix(line, []byte("\n")) && len(bytes.TrimSpace(line)) > 0:
			return c, whole, nil
		case len(bytes.TrimSpace(line)) > 0:
			if err := c.add(line); err != nil {
				return c, 0, fmt.Errorf("line %d: %w; mend or delete that line", number, err)
			}
		}
		whole += len(line)
	}
	if number == 0 {
		err = errors.New("it is empty")
	}
	return c, whole, err
}

// withLineFeeds turns each \r that ends a line by itself into \n, which keeps the length. JSON has no \r within a string.
func withLineFeeds(raw []byte) []byte {
	if !bytes.ContainsRune(raw, '\r') {
		return raw
	}
	text := bytes.Clone(raw)
	for i, c := range text {
		if c == '\r' && !bytes.HasPrefix(text[i:], []byte("\r\n")) {
			text[i] = '\n'
		}
	}
	return text
}

func parseHeader(line []byte) (h Header, err error) {
	var version struct {
		Format int `json:"blossombench_journal"`
	}
	var bounds struct{ Lower, Upper []*float64 }
	err = cmp.Or(json.Unmarshal(line, &version), json.Unmarshal(line, &h), json.Unmarshal(line, &bounds))
	switch {
	case version.Format > format:
		return h, fmt.Errorf("it has format version %d, and this release reads up to %d; upgrade blossombench to read it", version.Format, format)
	case err != nil || h.Format < 1:
		return h, errors.New("the file exists, and is not a journal")
	case slices.Contains(slices.Concat(bounds.Lower, bounds.Upper), nil):
		return h, errors.New("line 1: one of its bounds is not a number")
	case !h.consistent():
		return h, errors.New("the parts of its header disagree about the axes or the constraints")
	}
	return h, nil
}

// consistent reports whether each list of a header is as long as the others say.
func (h Header) consistent() bool {
	axes := len(h.Lower)
	switch {
	case axes == 0, len(h.Upper) != axes, h.Names != nil && len(h.Names) != axes, h.Scales != nil && len(h.Scales) != axes:
		return false
	case h.Warm < 0, h.Objectives < 0, h.Objectives > pareto.MaxObjectives:
		return false
	case h.MaximizeEach != nil && len(h.MaximizeEach) != h.Objectives, h.Reference != nil && len(h.Reference) != h.Objectives:
		return false
	}
	return !slices.ContainsFunc(h.Known, func(e Entry) bool { return !h.contains(e.X) || !h.fits(e) })
}

func (c *Contents) add(line []byte) error {
	var kind struct {
		Format int `json:"blossombench_journal"`
		retry
	}
	_ = json.Unmarshal(line, &kind) // what is neither must be an evaluation
	switch {
	case kind.Format != 0:
		header, err := parseHeader(line)
		if err := cmp.Or(err, c.sameObjective(header)); err != nil {
			return err
		}
		c.adopt(header)
	case kind.Count < 0 || kind.Count > len(c.Entries):
		return errors.New("it withdraws more evaluations than there are")
	case kind.Count > 0:
		c.Entries = c.Entries[:len(c.Entries)-kind.Count]
	default:
		var e Entry
		if err := e.UnmarshalJSON(line); err != nil {
			return err
		}
		if !c.contains(e.X) {
			return errors.New("its x is not a point of the box")
		}
		if 1+len(e.Others) != max(c.Objectives, 1) && (e.HasValue() || e.Others != nil) {
			return fmt.Errorf("its y has %d values for %d objectives", 1+len(e.Others), max(c.Objectives, 1))
		}
		if !c.fits(e) {
			return fmt.Errorf("its g has %d values for %d constraints", len(e.G), len(c.Constraints))
		}
		if c.Residuals && e.HasValue() && (e.R == nil || methods.ObserveResiduals(e.R).Y() != float64(e.Y)) {
			return errors.New("its y is not the sum of the squares of its r")
		}
		if err := c.CheckLength(e); err != nil {
			return err
		}
		if e.Step > 0 && e.Step <= c.Last().Step && c.has(e.Step) {
			return fmt.Errorf("it has step %d, as an earlier line does", e.Step)
		}
		c.insert(e)
	}
	return nil
}
