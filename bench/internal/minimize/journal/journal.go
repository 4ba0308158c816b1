// Package journal keeps each evaluation of a user's program on disk, as a line of JSON.
package journal

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/filelock"
	"github.com/blossombench/blossombench/bench/internal/textfile"
)

// largestFile is over a million evaluations in ten dimensions. Residuals need more: this is 4,000 evaluations of the longest vector.
const largestFile, largestWithResiduals = 256 << 20, 4 << 30

// Journal is an open file that no other process is using. One that was never opened keeps its entries in memory alone.
type Journal struct {
	Contents
	// Cut is set if its last line was unfinished, and has been removed.
	Cut bool

	// written is the file's latest header.
	written Header
	file    *os.File
	unlock  func()
}

// Open opens or creates a journal. It refuses any other file, and the journal of another objective. It keeps the digest that it finds.
func Open(path string, header Header, warn func(format string, args ...any)) (*Journal, error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	sameTemplates := header.SameTemplates
	header.Format, header.SameTemplates = format, nil
	j := &Journal{Contents: Contents{Header: header}, written: header, file: file, unlock: func() {}}
	if err := j.load(sameTemplates, warn); err != nil {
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

func (j *Journal) load(sameTemplates []string, warn func(format string, args ...any)) error {
	unlock, err := filelock.Take(lockPath(j.file.Name()), warn)
	if err != nil {
		return err
	}
	j.unlock = unlock
	raw, err := readAll(j.file)
	if err != nil {
		return err
	}
	first, _ := json.Marshal(j.Header) // a valid box is finite
	if bytes.HasPrefix(first, raw) {   // new, or cut short within its first line
		return j.appendLine(first[len(raw):])
	}
	stored, whole, err := parse(raw)
	if slices.Contains(sameTemplates, stored.Template) {
		j.Template = stored.Template
	}
	if err := cmp.Or(err, stored.sameObjective(j.Header)); err != nil {
		return err
	}
	header := j.Header
	header.Warm, header.Digest = stored.Warm, stored.Digest
	j.Contents, j.written = stored, stored.Header
	j.adopt(header)
	j.written.Format = format // its lines are still valid in the latest format
	j.Cut = whole < len(raw)
	if j.Cut {
		_, err = j.file.Seek(int64(whole), io.SeekStart)
		return errors.Join(err, j.file.Truncate(int64(whole)))
	}
	if !bytes.HasSuffix(raw, []byte("\n")) {
		return j.appendLine(nil)
	}
	return nil
}

func readAll(file *os.File) ([]byte, error) {
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return nil, errors.New("it is not a regular file")
	}
	if info.Size() > largestFile {
		first, _ := bufio.NewReader(io.NewSectionReader(file, 0, 1<<20)).ReadBytes('\n')
		if header, _ := parseHeader(first); !header.Residuals {
			return nil, textfile.TooLarge("it", largestFile)
		} else if info.Size() > largestWithResiduals {
			return nil, textfile.TooLarge("it", largestWithResiduals)
		}
	}
	raw := make([]byte, info.Size())
	read, err := io.ReadFull(file, raw)
	if errors.Is(err, io.ErrUnexpectedEOF) { // its run has just removed a line that was cut short
		err = nil
	}
	return raw[:read], err
}

// Read neither locks nor changes the journal, so its run may still be going.
func Read(path string) (Contents, error) {
	file, err := os.Open(path)
	if err != nil {
		return Contents{}, err
	}
	defer file.Close()
	raw, err := readAll(file)
	var c Contents
	if err == nil {
		c, _, err = parse(raw)
	}
	if err != nil {
		return c, fmt.Errorf("journal %s: %w", path, err)
	}
	c.Ending = c.ownEnding(path)
	return c, nil
}

// writeHeader adds one if the settings have changed.
func (j *Journal) writeHeader() error {
	if j.file == nil || fmt.Sprint(j.Header) == fmt.Sprint(j.written) {
		return nil
	}
	j.written = j.Header
	return j.write(j.Header)
}

// Append returns once the evaluation is on disk.
func (j *Journal) Append(e Entry) error {
	if err := j.writeHeader(); err != nil {
		return err
	}
	if e.Step == j.Last().Step+1 && e.Round == j.Last().Round+1 {
		e.Step, e.Round = 0, 0
	}
	if err := j.write(e); err != nil {
		return err
	}
	j.insert(e)
	return nil
}

// Retry withdraws the entries with the highest steps, so that their points are evaluated again.
func (j *Journal) Retry(count int) error {
	j.Entries = j.Entries[:len(j.Entries)-count]
	if count == 0 {
		return nil
	}
	return j.write(retry{count})
}

func (j *Journal) write(content any) error {
	if j.file == nil {
		return nil
	}
	line, err := json.Marshal(content)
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
	if j.file != nil {
		j.unlock()
		_ = j.file.Close()
	}
}
