package journal

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

var (
	header      = Header{Command: []string{"f"}, Lower: []float64{0}, Upper: []float64{1}}
	evaluations = []Entry{
		{X: []float64{0.1}, Y: 1.0 / 3, Step: 1, Round: 1},
		{X: []float64{1}, Y: Value(math.NaN()), Fault: "crash", Step: 2, Round: 2},
		{X: []float64{0}, Y: Value(math.Inf(-1)), Step: 4, Round: 2},
	}
)

// complete opens a file with the given content, and appends the evaluations that it lacks.
func complete(t *testing.T, content []byte) (held int, result []byte, err error) {
	path := filepath.Join(t.TempDir(), "journal")
	if err := os.WriteFile(path, content, 0o666); err != nil {
		t.Fatal(err)
	}
	j, err := Open(path, header, t.Errorf)
	if err == nil {
		defer j.Close()
		held = len(j.Entries)
		if fmt.Sprint(j.Entries) != fmt.Sprint(evaluations[:held]) {
			t.Errorf("it holds %v", j.Entries)
		}
		for _, e := range evaluations[held:] {
			err = j.Append(e)
		}
		if _, second := Open(path, header, t.Errorf); second == nil {
			t.Error("it was opened twice")
		}
	}
	result, _ = os.ReadFile(path)
	return held, result, err
}

func TestAJournalCutAnywhereLosesOnlyItsUnfinishedLine(t *testing.T) {
	_, whole, _ := complete(t, nil)
	for cut := range len(whole) + 1 {
		held, result, err := complete(t, whole[:cut])
		if want := max(0, bytes.Count(whole[:cut], []byte("}"))-1); err != nil || held != want || !bytes.Equal(result, whole) {
			t.Fatalf("cut at %d: held %d, want %d; error %v; result\n%s", cut, held, want, err, result)
		}
	}
}

func TestAnEndingHoldsUntilTheRunGoesOnAndReplacesNoFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "journal")
	ended := func(write func(*Journal) error) bool {
		j, err := Open(path, header, t.Errorf)
		if err != nil {
			t.Fatal(err)
		}
		defer j.Close()
		err = errors.Join(j.Resume(), write(j))
		read, unread := Read(path)
		return err == nil && unread == nil && read.Ending != nil && read.Ending.Noise.SD == 1
	}
	end := func(j *Journal) error {
		return j.End(Ending{Stop: "budget", Noise: &Noise{SD: 1, Recommended: []float64{0.5}}})
	}
	for run := range 2 {
		if !ended(end) {
			t.Errorf("the ending of run %d was not kept", run)
		}
	}
	if ended(func(*Journal) error { return nil }) || ended(func(j *Journal) error { return errors.Join(end(j), j.Append(evaluations[0])) }) {
		t.Error("a run that went on has an ending")
	}
	if err := os.WriteFile(path+EndingSuffix, []byte("{}"), 0o666); err != nil || ended(end) {
		t.Error("a stranger's file became an ending", err)
	}
	if kept, _ := os.ReadFile(path + EndingSuffix); string(kept) != "{}" {
		t.Errorf("a stranger's file became %q", kept)
	}
}

func TestOtherFilesAreRefusedAndLeftAlone(t *testing.T) {
	_, whole, _ := complete(t, nil)
	for want, content := range map[string]string{
		"is not a journal":          "my notes",
		"format version 99":         `{"blossombench_journal":99,"lower":"a later type"}`,
		"another command":           strings.Replace(string(whole), `"f"`, `"g"`, 1),
		"other names":               strings.Replace(string(whole), `"lower"`, `"names":["a"],"lower"`, 1),
		"another pattern":           strings.Replace(string(whole), `"lower"`, `"pattern":"(a)","lower"`, 1),
		"disagree about the axes":   strings.Replace(string(whole), `"upper":[1]`, `"upper":[1,1]`, 1),
		"line 5: it withdraws":      string(whole) + `{"retry":4}` + "\n",
		"line 2: its x":             strings.Replace(string(whole), "[0.1]", "[7]", 1),
		"line 2: its x holds null":  strings.Replace(string(whole), "[0.1]", "[null]", 1),
		`line 2: its x holds "0.1"`: strings.Replace(string(whole), "[0.1]", `["0.1"]`, 1),
		"line 3: its y":             strings.Replace(string(whole), `"NaN"`, "null", 1),
		"line 1: one of its bounds": strings.Replace(string(whole), `"lower":[0]`, `"lower":[null]`, 1),
		"line 3: it is not":         strings.Replace(string(whole), `"NaN"`, "", 1),
	} {
		if _, result, err := complete(t, []byte(content)); err == nil || !strings.Contains(err.Error(), want) || string(result) != content {
			t.Errorf("got %v, want %q; the file is now %q", err, want, result)
		}
	}
}

func TestAHugeFileIsRefusedUnread(t *testing.T) {
	path := filepath.Join(t.TempDir(), "journal")
	if os.WriteFile(path, nil, 0o666) != nil || os.Truncate(path, 4<<30) != nil {
		t.Skip("the file system has no sparse files")
	}
	if _, err := Open(path, header, t.Errorf); err == nil || !strings.Contains(err.Error(), "larger than the limit of 256 MB") {
		t.Error(err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(`{"blossombench_journal":1,"command":["f"],"lower":[0],"upper":[1]}` + "\n" + `{"x":[0.5],"y":"NaN"}` + "\n{"))
	f.Fuzz(func(t *testing.T, raw []byte) {
		got, whole, err := parse(raw)
		if err == nil && (whole > len(raw) || slices.ContainsFunc(got.Entries, func(e Entry) bool { return len(e.X) != len(got.Lower) })) {
			t.Errorf("%v in %d bytes", got, whole)
		}
	})
}

func TestNewBoundsAndRetriesAreAppended(t *testing.T) {
	_, whole, _ := complete(t, nil)
	path, wider := filepath.Join(t.TempDir(), "journal"), header
	wider.Upper = []float64{2}
	if err := os.WriteFile(path, whole, 0o666); err != nil {
		t.Fatal(err)
	}
	j, err := Open(path, wider, t.Errorf)
	if err != nil {
		t.Fatal(err)
	}
	defer j.Close()
	j.Warm = 1
	err = errors.Join(j.Retry(2), j.Append(Entry{X: []float64{2}, Y: 5}))
	got, unread := Read(path) // while it is open
	if raw, _ := os.ReadFile(path); err != nil || unread != nil || !reflect.DeepEqual(got, j.Contents) || len(got.Entries) != 2 || !bytes.HasPrefix(raw, whole) {
		t.Errorf("%+v, %v, %v", got, err, unread)
	}
}
