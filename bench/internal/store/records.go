package store

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"unique"

	"github.com/blossombench/blossombench/bench/internal/store/legacy"

	"github.com/blossombench/blossombench/bench/internal/textfile"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

// The records' file is gzipped lines of JSON. A new run is appended as a gzip member of its own, and of two lines
// with one key the later counts. Flush then writes them all as one member, in order.
const (
	recordsName = "records.jsonl.gz"
	// largestRecords, unpacked, is a million runs of the usual length, and longestRecord a million steps.
	largestRecords = 4 << 30
	longestRecord  = 64 << 20
)

type record struct {
	trace.Key
	Origin  trace.Origin `json:"origin"`
	Stop    methods.Stop `json:"stop"`
	Detail  string       `json:"detail,omitempty"`
	Seconds trace.Timing `json:"seconds,omitzero"`
	// A run without curves has its Row of runs.csv.
	Curves *trace.Curves `json:"course,omitempty"`
	Row    []string      `json:"row,omitempty"`
}

func writeRecord(out io.Writer, run *trace.Run) error {
	r := record{Key: run.Key, Origin: run.Origin, Stop: run.Stop, Detail: run.Detail, Seconds: run.Timing.Rounded(), Curves: run.Curves}
	if r.Curves == nil {
		r.Row = row(*run)
	} else {
		r.Curves = r.Curves.Packed()
	}
	return json.NewEncoder(out).Encode(r)
}

func parseRecord(line []byte) (run trace.Run, err error) {
	var r record
	if json.Unmarshal(line, &r) != nil || r.Curves != nil && !r.Curves.Valid() {
		return run, errors.New("a line is not a record")
	}
	if r.Row != nil {
		run, err = legacy.ParseRow(runsHeader, r.Row)
	}
	run.Key = r.Key
	run.Origin = r.Origin
	run.Stop = r.Stop
	run.Detail = r.Detail
	run.Timing = r.Seconds
	run.Curves = r.Curves
	if c := run.Curves; c != nil {
		c.Unpack()
		run.Score()
	}
	// Runs share their text, which would otherwise take as much memory as their curves.
	o := &run.Origin
	for _, text := range []*string{&run.Problem, &run.Method, &run.Detail, (*string)(&run.Stop),
		&o.Inputs, &o.Code, &o.CPU, (*string)(&o.Modules), (*string)(&o.Versions)} {
		*text = unique.Make(*text).Value()
	}
	return run, err
}

// readRecords takes all that can be trusted of a damaged file.
func (f *Folder) readRecords() error {
	file, err := os.Open(f.Path(recordsName))
	f.untidy = err != nil || legacy.Is(f.Format)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer file.Close()
	packed := bufio.NewReader(file)
	member := new(gzip.Reader)
	unpacked := &io.LimitedReader{N: largestRecords}
	for members := 0; f.damage == nil; members++ {
		f.damage = member.Reset(packed)
		if errors.Is(f.damage, io.EOF) && members > 0 {
			f.untidy, f.damage = f.untidy || members > 1, nil
			return nil
		} else if f.damage == nil {
			member.Multistream(false)
			unpacked.R = member
			f.damage = f.readMember(unpacked)
		}
		if unpacked.N <= 0 {
			return textfile.TooLarge("the content of "+file.Name(), largestRecords)
		}
	}
	f.untidy = true
	f.warn("%s is damaged (%v); %d of its runs could be read", file.Name(), f.damage, len(f.stored))
	return nil
}

// readMember keeps the lines before a cut. After any other fault they may be wrong too, since the checksum comes last.
func (f *Folder) readMember(member io.Reader) (err error) {
	var runs []*trace.Run
	lines := bufio.NewScanner(member)
	lines.Buffer(nil, longestRecord)
	for err == nil && lines.Scan() {
		var run trace.Run
		run, err = parseRecord(lines.Bytes())
		if err == nil {
			runs = append(runs, &run)
		}
	}
	if lines.Err() != nil {
		err = lines.Err()
	}
	if err == nil || errors.Is(err, io.ErrUnexpectedEOF) {
		for _, run := range runs {
			f.stored[run.Key] = run
		}
	}
	return err
}

// appendRecord does not sync. That would cost more than a cheap run, and the checksum exposes what a power cut spoils.
func (f *Folder) appendRecord(run *trace.Run) error {
	var member bytes.Buffer
	f.packer.Reset(&member)
	if err := errors.Join(writeRecord(f.packer, run), f.packer.Close()); err != nil {
		return err
	}
	file, err := os.OpenFile(f.Path(recordsName), os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	size, err := file.Seek(0, io.SeekEnd)
	if err == nil {
		if _, err = file.Write(member.Bytes()); err != nil {
			_ = file.Truncate(size) // or a full disk would leave half a member
		}
	}
	f.untidy = true
	return errors.Join(err, file.Close())
}

// tidyRecords leaves a tidy file alone, since each release of Go may compress differently. It keeps a copy of a damaged one.
func (f *Folder) tidyRecords() error {
	if f.damage != nil {
		damaged, err := os.ReadFile(f.Path(recordsName))
		kept := f.Path(fmt.Sprintf("records-%08x.damaged", crc32.ChecksumIEEE(damaged)))
		if err := errors.Join(err, WriteAtomically(kept, damaged, true)); err != nil {
			return err
		}
		f.damage = nil
		f.warn("the damaged records are kept as %s", kept)
	}
	if !f.untidy {
		return nil
	}
	err := writeAtomically(f.Path(recordsName), func(file io.Writer) error {
		packer := gzip.NewWriter(file)
		for _, key := range slices.SortedFunc(maps.Keys(f.stored), trace.Key.Compare) {
			if err := writeRecord(packer, f.stored[key]); err != nil {
				return err
			}
		}
		return packer.Close()
	}, true)
	f.untidy = err != nil
	return err
}
