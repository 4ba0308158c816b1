package store

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strconv"

	"github.com/blossombench/blossombench/bench/internal/store/legacy"

	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

func (f *Folder) tracePath(key trace.Key, name func(string) string) string {
	return filepath.Join(f.Dir, "traces", name(key.Problem), name(key.Method), strconv.Itoa(key.Rep)+".csv")
}

// Trace returns all the steps of a stored run. It is nil if the run's trace is absent, damaged, or left from another run.
func (f *Folder) Trace(key trace.Key) *trace.Trace {
	t, err := f.readTrace(key)
	if have := f.stored[key]; err != nil || have == nil || !t.SameOutcome(*have) {
		return nil
	}
	return t
}

func (f *Folder) readTrace(key trace.Key) (*trace.Trace, error) {
	file, err := os.Open(f.tracePath(key, spec.FileName))
	if errors.Is(err, fs.ErrNotExist) {
		file, err = os.Open(f.tracePath(key, legacy.TraceName))
	}
	if err != nil {
		return nil, fs.ErrNotExist
	}
	defer file.Close()
	t, err := trace.Decode(file)
	switch {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", file.Name(), err)
	case t.Key != key:
		return nil, fs.ErrNotExist
	}
	if stated, own := f.Study.StatedMinimum(key.Problem); own && !math.IsInf(stated, 1) {
		t.Minimum = stated // it may have been corrected
	}
	t.Origin = legacy.Origin(t.Origin)
	t.Summarise(f.Study.Diagnostics()...)
	return t, nil
}

func (f *Folder) writeTrace(t *trace.Trace) error {
	return writeAtomically(f.tracePath(t.Key, spec.FileName), t.Encode, false)
}
