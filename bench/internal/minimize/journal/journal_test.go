package journal

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/blossombench/blossombench/methods"
)

var (
	header      = Header{Command: []string{"f"}, Lower: []float64{0}, Upper: []float64{1}}
	evaluations = []methods.Evaluation{{X: []float64{0.1}, Y: 1.0 / 3}, {X: []float64{1}, Y: math.NaN()}, {X: []float64{0}, Y: math.Inf(-1)}}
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
		if held = len(j.Earlier); fmt.Sprint(j.Earlier) != fmt.Sprint(evaluations[:held]) {
			t.Errorf("it holds %v", j.Earlier)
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

func TestOtherFilesAreRefusedAndLeftAlone(t *testing.T) {
	_, whole, _ := complete(t, nil)
	for want, content := range map[string]string{
		"is not a journal":          "my notes",
		"format version 2":          `{"blossombench_journal":2,"lower":"a later type"}`,
		"another command":           strings.Replace(string(whole), `"f"`, `"g"`, 1),
		"other bounds":              strings.Replace(string(whole), `"upper":[1]`, `"upper":[2]`, 1),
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
		got, whole, err := parse(raw, header)
		if task := (methods.Task{Lower: header.Lower, Upper: header.Upper, Budget: 1, Known: got}); err == nil && (whole > len(raw) || task.Validate() != nil) {
			t.Errorf("%v in %d bytes", got, whole)
		}
	})
}
