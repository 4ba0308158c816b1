// Package journal keeps each evaluation of a user's program on disk, as a line of JSON.
package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"runtime"
	"strconv"

	"github.com/blossombench/blossombench/bench/internal/filelock"
	"github.com/blossombench/blossombench/bench/internal/textfile"
	"github.com/blossombench/blossombench/methods"
)

// format is the journal's version, which its first line gives.
const format = 1

// largestFile is over a million evaluations in ten dimensions.
const largestFile = 256 << 20

// Header names the objective, which is all that the values depend on.
type Header struct {
	Format  int       `json:"blossombench_journal"`
	Command []string  `json:"command"`
	Lower   []float64 `json:"lower"`
	Upper   []float64 `json:"upper"`
}

// entry is an evaluation. A value that is not finite is a string, since JSON has no such numbers.
type entry struct {
	X []float64       `json:"x"`
	Y json.RawMessage `json:"y"`
}

// Journal is an open file that no other process is using.
type Journal struct {
	// Earlier are the evaluations that it held when it was opened.
	Earlier []methods.Evaluation
	// Cut is set if its last line was unfinished, and has been removed.
	Cut bool

	file   *os.File
	unlock func()
}

// Open opens or creates a journal. It refuses any other file, and the journal of another objective.
func Open(path string, header Header, warn func(format string, args ...any)) (*Journal, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	j := &Journal{file: file, unlock: func() {}}
	header.Format = format
	if err := j.load(header, warn); err != nil {
		j.Close()
		return nil, fmt.Errorf("journal %s: %w", path, err)
	}
	return j, nil
}

// lockPath is the journal itself, except on Windows, where a lock would shut out our own writes.
func lockPath(path string) string {
	if runtime.GOOS == "windows" {
		return path + ".lock"
	}
	return path
}

func (j *Journal) load(header Header, warn func(format string, args ...any)) error {
	unlock, err := filelock.Take(lockPath(j.file.Name()), warn)
	if err != nil {
		return err
	}
	j.unlock = unlock
	info, err := j.file.Stat()
	switch {
	case err != nil || !info.Mode().IsRegular():
		return errors.New("it is not a regular file")
	case info.Size() > largestFile:
		return textfile.TooLarge("it", largestFile)
	}
	raw := make([]byte, info.Size())
	if _, err := io.ReadFull(j.file, raw); err != nil {
		return err
	}
	first, _ := json.Marshal(header) // a valid box is finite
	if bytes.HasPrefix(first, raw) { // new, or cut short within its first line
		return j.appendLine(first[len(raw):])
	}
	var whole int
	if j.Earlier, whole, err = parse(raw, header); err != nil {
		return err
	}
	if j.Cut = whole < len(raw); j.Cut {
		_, err = j.file.Seek(int64(whole), io.SeekStart)
		return errors.Join(err, j.file.Truncate(int64(whole)))
	}
	if !bytes.HasSuffix(raw, []byte("\n")) {
		return j.appendLine(nil)
	}
	return nil
}

// Append returns once the evaluation is on disk.
func (j *Journal) Append(e methods.Evaluation) error {
	y := strconv.FormatFloat(e.Y, 'g', -1, 64)
	if math.IsNaN(e.Y) || math.IsInf(e.Y, 0) {
		y = strconv.Quote(y)
	}
	line, err := json.Marshal(entry{e.X, json.RawMessage(y)})
	if err != nil {
		return err
	}
	return j.appendLine(line)
}

func (j *Journal) appendLine(line []byte) error {
	if _, err := j.file.Write(append(line, '\n')); err != nil {
		return err
	}
	return filelock.Sync(j.file)
}

// Close releases the file. Every line has been synced already.
func (j *Journal) Close() {
	j.unlock()
	_ = j.file.Close()
}
