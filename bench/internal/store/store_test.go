package store

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/trace"
	"github.com/blossombench/blossombench/methods"
)

// build is a version of the program. A revision of 0 stands for one that declares none.
type build struct {
	code  string
	cmaes int
}

var first, renamed, revised, undeclared = build{"first", 1}, build{"renamed", 1}, build{"revised", 2}, build{"undeclared", 0}

func (b build) manifest(reps int) Manifest {
	m := Manifest{Format: trace.Format, Code: []string{b.code}, Study: study.Study{Methods: []string{"cmaes:sigma=1", "ei"}, Problems: []string{"branin"}, Reps: reps, Budget: 1}}
	if b.cmaes > 0 {
		m.Revisions = map[string]int{"cmaes": b.cmaes, "ei": 1, "branin": 1}
	}
	return m
}

func adopt(t *testing.T, dir string, m Manifest, reuse Reuse) (*Folder, error) {
	f, err := Open(dir, Running, t.Logf)
	if err == nil {
		if err = f.Adopt(m, reuse); err != nil {
			f.Close()
		}
	}
	return f, err
}

// fill runs a made-up study, and returns how many runs it had to make.
func (b build) fill(t *testing.T, dir string, reps int, reuse Reuse) (made int, err error) {
	f, err := adopt(t, dir, b.manifest(reps), reuse)
	if err != nil {
		return 0, err
	}
	defer f.Close()
	for key := range f.Study.Keys() {
		if !f.Done(key) {
			run := &trace.Trace{Run: trace.Run{Key: key, Stop: methods.Budget, Timing: trace.Timing{Method: 1}}, History: []trace.Step{{Observation: methods.Observe(0), Value: float64(f.origin(key).Method)}}}
			run.Summarise()
			if f.Save(run) != nil {
				t.Fatal("cannot save")
			}
			made++
		}
	}
	return made, f.Flush()
}

// folder holds two repetitions, less the named files.
func (b build) folder(t *testing.T, without ...string) string {
	dir := t.TempDir()
	if _, err := b.fill(t, dir, 2, Reuse{}); err != nil {
		t.Fatal(err)
	}
	for _, name := range without {
		if err := os.RemoveAll(filepath.Join(dir, name)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func read(t *testing.T, dir string) *Folder {
	f, err := Open(dir, Reading, t.Logf)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// holdings gives the first letter of the code of each run, and then the caveats.
func holdings(t *testing.T, dir string) (text string) {
	f := read(t, dir)
	for _, run := range f.Runs() {
		text += run.Origin.Code[:1]
	}
	_, _, caveats := f.Reported()
	_, caveat, _ := strings.Cut(strings.Join(caveats, ""), "made by other code")
	return text + caveat
}

func TestARunIsOutdatedOnlyByItsOwnRevisions(t *testing.T) {
	traced, committed, rows := []string{}, []string{"traces"}, []string{"traces", recordsName}
	for i, c := range []struct {
		from, to build
		without  []string
		reuse    Reuse
		made     int
		holds    string
		refusal  string
	}{
		{first, renamed, traced, Reuse{}, 2, "ffrffr", ""},
		{first, renamed, committed, Reuse{Redo: true}, 2, "ffrffr", ""},
		{first, renamed, committed, Reuse{Recompute: true}, 6, "ffrffr", ""},
		{first, renamed, committed, Reuse{Recompute: true, Redo: true}, 6, "rrrrrr", ""},
		{first, revised, traced, Reuse{}, 0, "ffff", "other code (revision 1 of cmaes, not 2)"},
		{first, revised, traced, Reuse{Redo: true}, 4, "rrrffr", ""},
		{first, revised, committed, Reuse{}, 4, "rrrffr", ""},
		{first, revised, traced, Reuse{MixCode: true}, 2, "ffrffr (revision 1 of cmaes, not 2).", ""},
		{first, revised, committed, Reuse{MixCode: true, Recompute: true}, 2, "ffrffr (revision 1 of cmaes, not 2).", ""},
		{undeclared, first, traced, Reuse{}, 0, "uuuu", "other code (undeclared, not first)"},
		{undeclared, first, traced, Reuse{Redo: true}, 6, "ffffff", ""},
		{undeclared, first, rows, Reuse{MixCode: true}, 2, "uufuuf (undeclared, not first).", ""},
		{first, renamed, rows, Reuse{}, 6, "rrrrrr", ""},
	} {
		dir := c.from.folder(t, c.without...)
		made, err := c.to.fill(t, dir, 3, c.reuse)
		if made != c.made || (err == nil) != (c.refusal == "") || !strings.Contains(fmt.Sprint(err), c.refusal) || holdings(t, dir) != c.holds {
			t.Errorf("case %d: made %d runs, holds %q, error %v", i, made, holdings(t, dir), err)
		}
	}
}

func TestOutdatedRunsStayUnderTheirOwnOriginUntilTheyAreReplaced(t *testing.T) {
	for want, without := range map[int][]string{1: {"traces"}, 2: {"traces", recordsName}} {
		dir := first.folder(t, without...)
		f, err := adopt(t, dir, revised.manifest(2), Reuse{Redo: true})
		if err != nil {
			t.Fatal(err)
		}
		f.Close() // as if it were killed before its first run
		stale := read(t, dir).Stale(revised.manifest(2))
		if !strings.HasPrefix(holdings(t, dir), "ffff (") || len(stale) != want || stale[0].Method != "cmaes:sigma=1" || !stale[0].Outdated {
			t.Errorf("it holds %q, with the stale cells %v", holdings(t, dir), stale)
		}
	}
}

func TestRowsOfAnotherSeedDoNotOutliveTheirManifest(t *testing.T) {
	dir, other := first.folder(t, "traces", recordsName), first.manifest(2)
	other.Study.Seed++
	f, err := adopt(t, dir, other, Reuse{Redo: true})
	if err != nil {
		t.Fatal(err)
	}
	f.Close()
	if holdings(t, dir) != "" {
		t.Errorf("%q pass for the new seed's", holdings(t, dir))
	}
}

func TestNewRecordsOutrankTheOldTracesThatAPullLeaves(t *testing.T) {
	pulled := revised.folder(t, "traces")
	if err := os.Rename(filepath.Join(first.folder(t), "traces"), filepath.Join(pulled, "traces")); err != nil {
		t.Fatal(err)
	}
	if made, err := revised.fill(t, pulled, 2, Reuse{}); made != 0 || err != nil || holdings(t, pulled) != "rrrr" {
		t.Errorf("made %d runs, holds %q, error %v", made, holdings(t, pulled), err)
	}
}

func TestMergingOtherRevisionsMustBeAskedFor(t *testing.T) {
	for other, want := range map[build]string{renamed: "frff", revised: "frff (revision 1 of cmaes, not 2).", undeclared: "fuff (undeclared, not first)."} {
		rows := []string{runsName, recordsName}
		a := first.folder(t, append(rows, "traces/branin/cmaes_sigma=1/1.csv")...)
		b := other.folder(t, append(rows, "traces/branin/cmaes_sigma=1/0.csv", "traces/branin/ei")...)
		out := t.TempDir()
		f, err := Merge(out, []string{a, b}, Reuse{}, t.Logf)
		if refused := err != nil && strings.Contains(err.Error(), "--mix-code"); refused != (other != renamed) {
			t.Fatal(other, err)
		} else if refused {
			f, err = Merge(out, []string{a, b}, Reuse{MixCode: true}, t.Logf)
		}
		if err != nil {
			t.Fatal(err)
		}
		if err := f.Flush(); err != nil {
			t.Fatal(err)
		}
		f.Close()
		if holdings(t, out) != want {
			t.Errorf("it holds %q, want %q", holdings(t, out), want)
		}
	}
}

// This is what submit --redo and its merge job do.
func TestShardsReplaceTheRunsThatWereWaitingForThem(t *testing.T) {
	dir := first.folder(t)
	f, err := adopt(t, dir, revised.manifest(2), Reuse{Redo: true})
	if err == nil {
		f.Close()
		f, err = Merge(dir, []string{revised.folder(t)}, Reuse{}, t.Logf)
	}
	if err != nil || f.Flush() != nil {
		t.Fatal(err)
	}
	f.Close()
	if holdings(t, dir) != "rrff" {
		t.Errorf("it holds %q", holdings(t, dir))
	}
}

func TestTheFirstReleaseIsRevision1(t *testing.T) {
	dir := build{"1173cded2f02-amd64", 0}.folder(t, "traces", recordsName)
	for today, want := range map[build][]bool{first: {false, false}, revised: {true, false}} {
		var outdated []bool
		for _, cell := range read(t, dir).Stale(today.manifest(2)) {
			outdated = append(outdated, cell.Outdated)
		}
		if !slices.Equal(outdated, want) {
			t.Errorf("to %s, its cells are outdated: %v", today.code, outdated)
		}
	}
}

func TestKeptRunsOfAnOldRevisionAreNotedEvenIfThereAreNoOthers(t *testing.T) {
	dir := first.folder(t)
	if made, err := revised.fill(t, dir, 2, Reuse{MixCode: true}); made != 0 || err != nil || holdings(t, dir) != "ffff (revision 1 of cmaes, not 2)." {
		t.Errorf("made %d runs, holds %q, error %v", made, holdings(t, dir), err)
	}
}

func TestDamagedRecordsGiveNoWrongRun(t *testing.T) {
	dir := first.folder(t, "traces", runsName, timingName)
	f, err := adopt(t, dir, first.manifest(3), Reuse{})
	if err != nil {
		t.Fatal(err)
	}
	appended := &trace.Trace{Run: trace.Run{Key: trace.Key{Problem: "branin", Method: "ei", Rep: 2}, Stop: methods.Budget}, History: []trace.Step{{Observation: methods.Observe(0), Value: 1}}}
	appended.Summarise()
	if f.Save(appended) != nil || os.RemoveAll(f.Path("traces")) != nil {
		t.Fatal("cannot save")
	}
	f.Close() // as if it were killed
	whole, _ := os.ReadFile(f.Path(recordsName))
	want, most := read(t, dir).stored, 0
	for i := range whole {
		flipped := bytes.Clone(whole)
		flipped[i] ^= 4
		for kind, damaged := range [][]byte{whole[:i], flipped} {
			if err := os.WriteFile(f.Path(recordsName), damaged, 0o666); err != nil {
				t.Fatal(err)
			}
			got, _ := Open(dir, Reading, func(string, ...any) {})
			for key, run := range got.stored {
				if !reflect.DeepEqual(run, want[key]) {
					t.Fatalf("damage at byte %d gives %+v", i, run)
				}
			}
			if kind == 0 && len(got.stored) < most {
				t.Fatalf("a cut at byte %d keeps fewer runs than an earlier one", i)
			} else if kind == 0 {
				most = len(got.stored)
			}
		}
	}
	if most != 5 {
		t.Errorf("a cut of the last byte keeps %d runs", most)
	}
}

func TestAFileThatIsOpenOnWindowsIsNamed(t *testing.T) {
	denied := &os.LinkError{Op: "rename", Err: syscall.Errno(5)}
	if err := explainWrite("runs.csv", denied, "windows"); !strings.Contains(err.Error(), "runs.csv; close it") || !errors.Is(explainWrite("runs.csv", denied, "linux"), denied) {
		t.Error(err)
	}
}
