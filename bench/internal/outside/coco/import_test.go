package coco

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/blossombench/blossombench/bench/internal/trace"
)

// oddities are made up, in the ways that COCO's archives are odd.
var oddities = map[string]string{
	"a/one.info": "funcId = 3, DIM = 2, Precision = 1.000e-008, algId = 'Old, one'\r\n% caf\xe9\r\n" +
		`data\f3.dat, 7:90|1e+000, 2:12|-5e-009, 4` + "\r\n\r\nfuncId = 3, DIM = 2, algId = 'Old, one'\r\n%\r\nmore.dat, 3:55|1",
	"a/data/f3.dat":  "% one\r\n% two\r\n1 +5e+002 +5e+002 0 0\r\n8 1 1.0e+000 0 0 1 1\r\n%\r\n1 0 NaN\r\n12 0 -5e-009\r\n% killed\r\n1 0 3\r\n",
	"a/data/f3.tdat": "%\n1 0 500\n90 9 1\n%\n12 0 0\n",
	"a/more.dat":     "%\n1 0 2\n",
	"a/._one.info":   "\x00\x05",
	"a/notes.m":      "plot(x)",
	"b/new.info":     "suite = 'bbob', funcId = 1, DIM = 5, algId = 'Old, one', data_format = 'bbob-new2', settings = ''\n% \nf1.dat, 1:4|1e-2, restarts = 2\n",
	"b/f1.dat":       "% f evaluations\n1 0 +1.000000000e+01\n3 0 +1.000000000e-02\n4 0 +1.000000000e-02",
}

func asFS(files map[string]string) fs.FS {
	held := fstest.MapFS{}
	for name, text := range files {
		held[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return held
}

func packed(t *testing.T, files map[string]string) map[string][]byte {
	var zipped, tarred, both bytes.Buffer
	z, a, g := zip.NewWriter(&zipped), tar.NewWriter(&tarred), gzip.NewWriter(&both)
	err := errors.Join(z.AddFS(asFS(files)), z.Close(), a.AddFS(asFS(files)), a.Close())
	if _, unwritten := g.Write(tarred.Bytes()); errors.Join(err, unwritten, g.Close()) != nil {
		t.Fatal(err)
	}
	return map[string][]byte{"zip": zipped.Bytes(), "tar": tarred.Bytes(), "tgz": both.Bytes()}
}

func importBytes(t *testing.T, content []byte) ([]trace.Run, error) {
	path := filepath.Join(t.TempDir(), "source")
	if err := os.WriteFile(path, content, 0o666); err != nil {
		t.Fatal(err)
	}
	_, runs, err := Import(path, "", t.Logf)
	return runs, err
}

func TestEveryContainerGivesTheSameRuns(t *testing.T) {
	check := func(name string, runs []trace.Run, err error) {
		got := ""
		for _, r := range runs {
			got += fmt.Sprintln(r.Problem, r.Method, r.Rep, r.Curves.Instance, r.Steps, r.Stop, r.Regret, r.StepsTo)
		}
		if err != nil || got != `bbob:dim=2:f=3 Old_one 0 2 12 converged 0 [12 12 12]
bbob:dim=2:f=3 Old_one 1 3 55 budget 2 [0 0 0]
bbob:dim=2:f=3 Old_one 2 7 90 budget 1 [0 0 0]
bbob:dim=5:f=1 Old_one 0 1 4 budget 0.01 [3 0 0]
` {
			t.Errorf("%s: %v\n%s", name, err, got)
		}
	}
	for name, content := range packed(t, oddities) {
		runs, err := importBytes(t, content)
		check(name, runs, err)
	}
	dir := t.TempDir()
	unwritten := os.CopyFS(dir, asFS(oddities))
	_, runs, err := Import(dir, "", t.Logf)
	check("a folder", runs, errors.Join(unwritten, err))
}

func TestBadDataIsRefusedWithItsCause(t *testing.T) {
	for want, change := range map[string][3]string{
		`the suite is "bbob-biobj"`:        {"b/new.info", "'bbob'", "'bbob-biobj'"},
		`line 1: funcId is "101"`:          {"b/new.info", "funcId = 1", "funcId = 101"},
		`DIM is "80"`:                      {"b/new.info", "DIM = 5", "DIM = 80"},
		"2 algorithms":                     {"b/new.info", "Old", "New"},
		"reference algorithms":             {"b/new.info", "1:4|", "0:4|"},
		"b/f1.dat has 1 runs":              {"b/new.info", "1:4|1e-2", "1:4|1e-2, 2:4|1"},
		"../outside.dat, which is not":     {"b/new.info", "f1.dat", "../../outside.dat"},
		"b/f1.dat: line 4: \"4 0\" is not": {"b/f1.dat", "4 0 +1.000000000e-02", "4 0"},
		"go back from 3 to 2":              {"b/f1.dat", "\n4 0", "\n2 0"},
		"more than 1 MB":                   {"b/f1.dat", "% f", strings.Repeat("%", 2<<20)},
	} {
		files := maps.Clone(oddities)
		files[change[0]] = strings.Replace(files[change[0]], change[1], change[2], 1)
		if _, err := importBytes(t, packed(t, files)["tgz"]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestADamagedOrHugeArchiveIsRefused(t *testing.T) {
	archives := packed(t, oddities)
	for _, name := range []string{"tgz", "zip"} {
		for length := 20; length < len(archives[name]); length += 7 {
			if _, err := importBytes(t, archives[name][:length]); err == nil || !strings.Contains(err.Error(), "damaged") {
				t.Fatalf("%d bytes of the %s: %v", length, name, err)
			}
		}
	}
	var huge bytes.Buffer
	if err := tar.NewWriter(&huge).WriteHeader(&tar.Header{Name: "../../x.dat", Size: 5 << 30}); err != nil {
		t.Fatal(err)
	}
	if _, err := importBytes(t, huge.Bytes()); err == nil || !strings.Contains(err.Error(), "limit") {
		t.Error(err)
	}
}

func importFiles(t *testing.T, files map[string]string) (runs []trace.Run, warnings string, err error) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, asFS(files)); err != nil {
		t.Fatal(err)
	}
	_, runs, err = Import(dir, "named", func(format string, args ...any) { warnings += fmt.Sprintf(format, args...) })
	return runs, warnings, err
}

const (
	oldHeader = "funcId = 1, DIM = 2, algId = 'x'\n"
	newHeader = "funcId = 1, DIM = 2, algId = 'x', data_format = 'bbob-new2', settings = 'a=1'\n"
	twoTrials = "%\n1 0 9\n5 0 0.5\n20 0 0.5\n%\n1 0 9\n7 0 0.02\n20 0 1.2e-02\n"
)

func TestACopyCountsOnceAndOtherSettingsAreRefused(t *testing.T) {
	info := newHeader + "f.dat, 1:20|5e-1, 2:20|1.2e-2\n"
	files := map[string]string{"a/f.info": info, "a/f.dat": twoTrials, "a copy/f.info": info, "a copy/f.dat": twoTrials}
	if runs, warnings, err := importFiles(t, files); len(runs) != 2 || !strings.Contains(warnings, "2 runs are copies") || err != nil {
		t.Error(len(runs), warnings, err)
	}
	files["a copy/f.info"] = strings.Replace(info, "a=1", "a=2", 1)
	if _, _, err := importFiles(t, files); err == nil || !strings.Contains(err.Error(), "different settings") {
		t.Error(err)
	}
	// A deterministic algorithm repeats itself within its own folder.
	repeats := map[string]string{"f.info": oldHeader + "f.dat, 1:5|1, 1:5|1\n", "f.dat": "%\n5 0 1\n%\n5 0 1\n"}
	if runs, warnings, err := importFiles(t, repeats); len(runs) != 2 || warnings != "" || err != nil {
		t.Error(len(runs), warnings, err)
	}
}

func TestALastGainIsTakenFromTheTimedFile(t *testing.T) {
	runs, _, err := importFiles(t, map[string]string{"f.info": oldHeader + "f.dat, 1:90|7e-1\n", "f.dat": "%\n1 0 9\n5 0 0.99\n", "f.tdat": "%\n1 0 9\n10 0 0.99\n50 0 0.7\n90 0 0.7\n"})
	if err != nil || runs[0].Regret != 0.7 || runs[0].Steps != 90 || runs[0].Curves.Best.StepsTo(1, 0) != 5 {
		t.Error(runs, err)
	}
}

func TestATrialThatWasCutShortIsLeftOut(t *testing.T) {
	for name, files := range map[string]map[string]string{
		"its last row":    {"f.info": newHeader + "f.dat, 1:20|5e-1, 2:20|1.2e-2\n", "f.dat": strings.TrimSuffix(twoTrials, "20 0 1.2e-02\n")},
		"in an old file":  {"f.info": oldHeader + "f.dat, 1:20|5e-1, 2:20|1.2e-2\n", "f.dat": strings.TrimSuffix(twoTrials, "7 0 0.02\n20 0 1.2e-02\n")},
		"in its exponent": {"f.info": newHeader + "f.dat, 1:20|5e-1, 2:9|1.2e+2\n", "f.dat": "%\n20 0 0.5\n%\n1 0 900\n9 0 1.2e+0"},
	} {
		if runs, warnings, err := importFiles(t, files); len(runs) != 1 || !strings.Contains(warnings, "1 runs were cut short") || err != nil {
			t.Error(name, len(runs), warnings, err)
		}
	}
}

// COCO 2.6.100 wrote these rows. It ends a .dat file's run at its last target.
func TestALastEvaluationMayBeInTheTimedFileAlone(t *testing.T) {
	const dat, tdat = "%\n1 0 +3.206998128e+01\n3 0 +4.708178570e+00\n14 0 +1.179524840e+00\n", "%\n1 0 +3.206998128e+01\n35 0 +1.179524840e+00\n37 0 +1.179524840e+00\n"
	withoutLastRow := func(text string) string { return text[:strings.LastIndex(strings.TrimSpace(text), "\n")+1] }
	for files, want := range map[[2]string]int{{dat, tdat}: 2, {dat, withoutLastRow(tdat)}: 1, {withoutLastRow(dat), tdat}: 1} {
		runs, warnings, err := importFiles(t, map[string]string{
			"f.info": newHeader + "f.dat, 1:37|1.2e+00, 2:37|1.2e+00\n", "f.dat": dat + files[0], "f.tdat": tdat + files[1],
		})
		if len(runs) != want || runs[0].Steps != 37 || (warnings == "") != (want == 2) || err != nil {
			t.Error(len(runs), warnings, err)
		}
	}
}
