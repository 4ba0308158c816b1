package store

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/blossombench/blossombench/bench/internal/textfile"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

const (
	recordsName = "records.jsonl.gz"
	// largestRecords, unpacked, is a million runs of the usual length, and longestRecord a million steps.
	largestRecords = 4 << 30
	longestRecord  = 64 << 20
)

// record is a line of the records' file.
type record struct {
	trace.Key
	Origin trace.Origin  `json:"origin"`
	Stop   methods.Stop  `json:"stop"`
	Detail string        `json:"detail,omitempty"`
	Course *trace.Course `json:"course,omitempty"`
}

// encodeRecords returns the stored bytes if they hold the same, since each release of Go may compress differently.
func (f *Folder) encodeRecords(runs []trace.Run) ([]byte, error) {
	var packed bytes.Buffer
	packer, sum := gzip.NewWriter(&packed), sha256.New()
	encoder := json.NewEncoder(io.MultiWriter(packer, sum))
	for _, run := range runs {
		if err := encoder.Encode(record{run.Key, run.Origin, run.Stop, run.Detail, run.Course}); err != nil {
			return nil, fmt.Errorf("%v: %w", run.Key, err)
		}
	}
	stored := sha256.New()
	if f.unpackRecords(func(lines io.Reader) error { _, err := io.Copy(stored, lines); return err }) == nil && bytes.Equal(stored.Sum(nil), sum.Sum(nil)) {
		return os.ReadFile(f.Path(recordsName))
	}
	err := packer.Close()
	return packed.Bytes(), err
}

func (f *Folder) unpackRecords(read func(io.Reader) error) error {
	file, err := os.Open(f.Path(recordsName))
	if err != nil {
		return err
	}
	defer file.Close()
	unpacker, err := gzip.NewReader(file)
	if err != nil {
		return err
	}
	limited := &io.LimitedReader{R: unpacker, N: largestRecords + 1}
	if err = read(limited); limited.N == 0 {
		return textfile.TooLarge("its content", largestRecords)
	}
	return err
}

// readRecords warns of a damaged file, and returns none of it, because its checksum is at its end.
func (f *Folder) readRecords() map[trace.Key]trace.Run {
	runs := map[trace.Key]trace.Run{}
	if f.Format < 2 {
		return runs
	}
	err := f.unpackRecords(func(unpacked io.Reader) error {
		lines := bufio.NewScanner(unpacked)
		lines.Buffer(nil, longestRecord)
		for number := 1; lines.Scan(); number++ {
			var r record
			if json.Unmarshal(lines.Bytes(), &r) != nil || r.Course != nil && !r.Course.Valid() {
				return fmt.Errorf("line %d is not a record", number)
			}
			run := trace.Run{Key: r.Key, Origin: r.Origin, Stop: r.Stop, Detail: r.Detail, Course: r.Course}
			if run.Course != nil {
				run.Score()
			}
			if f.Study.Has(run.Key) && f.conflict(run) == "" {
				runs[run.Key] = run
			}
		}
		return lines.Err()
	})
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		f.warn("%s is damaged, and is left out: %v", f.Path(recordsName), err)
		clear(runs)
	}
	return runs
}

// spreadsheetTolerance allows for a regret that a spreadsheet saved as it showed it, with three digits.
const spreadsheetTolerance = 0.01

// withRecords gives each row the origin in its record, and the course if the two agree.
func withRecords(rows, records map[trace.Key]trace.Run) map[trace.Key]entry {
	entries := make(map[trace.Key]entry, len(rows))
	for key, row := range rows {
		switch record, found := records[key]; {
		case !found:
			entries[key] = entry{Run: row}
		case record.Course != nil && record.SameRow(row, spreadsheetTolerance):
			entries[key] = entry{Run: record}
		default:
			row.Origin = record.Origin
			entries[key] = entry{Run: row, disputed: record.Course != nil}
		}
	}
	return entries
}
