package blossombench

import (
	"io/fs"
	"os/exec"
	"path"
	"strings"
	"testing"
	"testing/fstest"
)

// edited is the fingerprint after text is appended to a file.
func edited(t *testing.T, name, text string) string {
	files := fstest.MapFS{}
	if err := fs.WalkDir(source, ".", func(name string, _ fs.DirEntry, err error) error {
		if content, unread := source.ReadFile(name); unread == nil {
			files[name] = &fstest.MapFile{Data: content}
		}
		return err
	}); err != nil || files[name] == nil {
		t.Fatalf("%s is not embedded", name)
	}
	files[name].Data = append(files[name].Data, text...)
	return fingerprintOf(files)
}

func TestItCoversEveryFileThatTheRunnerIsBuiltFrom(t *testing.T) {
	listing, err := exec.Command("go", "list", "-deps", "-f", `{{$p := .ImportPath}}{{range .GoFiles}}{{$p}}/{{.}} {{end}}{{range .SFiles}}{{$p}}/{{.}} {{end}}`, "./bench/internal/runner").Output()
	if err != nil || !strings.Contains(string(listing), "cholesky.go") {
		t.Fatal(err)
	}
	tried := map[string]bool{}
	for file := range strings.FieldsSeq(string(listing)) {
		name, ours := strings.CutPrefix(file, module)
		if kind := path.Dir(name) + path.Ext(name); ours && name != "fingerprint.go" && !tried[kind] {
			tried[kind] = true
			if edited(t, name, "var x int") == Fingerprint() {
				t.Errorf("a change to %s goes unnoticed", name)
			}
		}
	}
}

func TestItIgnoresWhatCannotChangeARun(t *testing.T) {
	for name, text := range map[string]string{"methods/internal/gp/posterior.go": "// a comment\n", "methods/internal/gp/gp_test.go": "var x int", "bench/internal/report/table/table.go": "var x int"} {
		if edited(t, name, text) != Fingerprint() {
			t.Errorf("%q in %s changes it", text, name)
		}
	}
}
