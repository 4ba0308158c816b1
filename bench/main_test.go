package main

import (
	"archive/zip"
	"cmp"
	"encoding/csv"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"bench": main, "fake-solver": fakeSolver, "fake-problem": fakeProblem, "bowl": bowlProgram, "plate": plateProgram})
}

var scriptCommands = map[string]func(*testscript.TestScript, bool, []string){
	// status N ARGS... runs bench, which must exit with N.
	"status": func(ts *testscript.TestScript, _ bool, args []string) {
		got := "exit status 0"
		if err := ts.Exec("bench", args[1:]...); err != nil {
			got = err.Error()
		}
		if got != "exit status "+args[0] {
			ts.Fatalf("%s, want %s", got, args[0])
		}
	},
	// refused TEXT ARGS... runs bench, which must exit with 2 and one line that has the text.
	"refused": func(ts *testscript.TestScript, _ bool, args []string) {
		err := ts.Exec("bench", args[1:]...)
		if message := ts.ReadFile("stderr"); err == nil || err.Error() != "exit status 2" || strings.Count(message, "\n") != 1 ||
			!strings.Contains(message, args[0]) || ts.ReadFile("stdout") != "" {
			ts.Fatalf("%v; want status 2 and one line with %q", err, args[0])
		}
	},
	// replace FILE OLD NEW edits a file.
	"replace": func(ts *testscript.TestScript, _ bool, args []string) {
		text := ts.ReadFile(args[0])
		if !strings.Contains(text, args[1]) {
			ts.Fatalf("%s lacks %q", args[0], args[1])
		}
		ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.ReplaceAll(text, args[1], args[2])), 0o666))
	},
	// drop FILE TEXT removes the lines that have the text.
	"drop": func(ts *testscript.TestScript, _ bool, args []string) {
		lines := slices.DeleteFunc(slices.Collect(strings.Lines(ts.ReadFile(args[0]))), func(line string) bool { return strings.Contains(line, args[1]) })
		ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.Join(lines, "")), 0o666))
	},
	// clone FROM TO copies a study's folder as git would, without its traces.
	"clone": func(ts *testscript.TestScript, _ bool, args []string) {
		ts.Check(os.CopyFS(ts.MkAbs(args[1]), os.DirFS(ts.MkAbs(args[0]))))
		ts.Check(os.RemoveAll(filepath.Join(ts.MkAbs(args[1]), "traces")))
	},
	// copy FROM TO writes a folder's files over those of another, as a pull does.
	"copy": func(ts *testscript.TestScript, _ bool, args []string) {
		ts.Check(fs.WalkDir(os.DirFS(ts.MkAbs(args[0])), ".", func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return cmp.Or(err, os.MkdirAll(filepath.Join(ts.MkAbs(args[1]), name), 0o777))
			}
			return os.WriteFile(filepath.Join(ts.MkAbs(args[1]), name), []byte(ts.ReadFile(filepath.Join(args[0], name))), 0o666)
		}))
	},
	// unzip FILE DIR unpacks an archive.
	"unzip": func(ts *testscript.TestScript, _ bool, args []string) {
		packed, err := zip.OpenReader(ts.MkAbs(args[0]))
		ts.Check(err)
		ts.Check(errors.Join(os.CopyFS(ts.MkAbs(args[1]), packed), packed.Close()))
	},
	// distinct DIR N checks that a folder has N names, even where case is ignored.
	"distinct": func(ts *testscript.TestScript, _ bool, args []string) {
		entries, err := os.ReadDir(ts.MkAbs(args[0]))
		ts.Check(err)
		names := map[string]bool{}
		for _, entry := range entries {
			names[strings.ToLower(entry.Name())] = true
		}
		if strconv.Itoa(len(names)) != args[1] {
			ts.Fatalf("it has %v", names)
		}
	},
	// truncate FILE N cuts N bytes off a file.
	"truncate": func(ts *testscript.TestScript, _ bool, args []string) {
		text := ts.ReadFile(args[0])
		count, _ := strconv.Atoi(args[1])
		ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text[:len(text)-count]), 0o666))
	},
	// line-ends END PATTERN... gives files the line end crlf or cr.
	"line-ends": func(ts *testscript.TestScript, _ bool, args []string) {
		for _, pattern := range args[1:] {
			paths, _ := filepath.Glob(ts.MkAbs(pattern))
			if paths == nil {
				ts.Fatalf("no file matches %s", pattern)
			}
			for _, path := range paths {
				ts.Check(os.WriteFile(path, []byte(strings.ReplaceAll(ts.ReadFile(path), "\n", map[string]string{"crlf": "\r\n", "cr": "\r"}[args[0]])), 0o666))
			}
		}
	},
	// unchanged A B checks that B has each file of A, byte for byte.
	"unchanged": func(ts *testscript.TestScript, _ bool, args []string) {
		ts.Check(fs.WalkDir(os.DirFS(ts.MkAbs(args[0])), ".", func(name string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() && ts.ReadFile(filepath.Join(args[0], name)) != ts.ReadFile(filepath.Join(args[1], name)) {
				ts.Fatalf("%s differs", name)
			}
			return err
		}))
	},
	// subset A B checks that every line of A is in B.
	"subset": func(ts *testscript.TestScript, _ bool, args []string) {
		for line := range strings.Lines(ts.ReadFile(args[0])) {
			if !strings.Contains(ts.ReadFile(args[1]), line) {
				ts.Fatalf("%s lacks %q", args[1], line)
			}
		}
	},
	// scale FILE COLUMN FACTOR multiplies a column of a CSV file.
	"scale": func(ts *testscript.TestScript, _ bool, args []string) {
		rows, err := csv.NewReader(strings.NewReader(ts.ReadFile(args[0]))).ReadAll()
		ts.Check(err)
		column := slices.Index(rows[0], args[1])
		factor, _ := strconv.ParseFloat(args[2], 64)
		for _, row := range rows[1:] {
			value, _ := strconv.ParseFloat(row[column], 64)
			row[column] = strconv.FormatFloat(value*factor, 'g', -1, 64)
		}
		var out strings.Builder
		ts.Check(csv.NewWriter(&out).WriteAll(rows))
		ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(out.String()), 0o666))
	},
	// column FILE COLUMN N checks that a column of a CSV file has N different values.
	"column": func(ts *testscript.TestScript, _ bool, args []string) {
		rows, err := csv.NewReader(strings.NewReader(ts.ReadFile(args[0]))).ReadAll()
		ts.Check(err)
		values := map[string]bool{}
		for _, row := range rows[1:] {
			values[row[slices.Index(rows[0], args[1])]] = true
		}
		if strconv.Itoa(len(values)) != args[2] {
			ts.Fatalf("it has %v", values)
		}
	},
	// await PATTERN waits for a file to appear.
	"await": func(ts *testscript.TestScript, _ bool, args []string) {
		eventually(ts, "no file matches "+args[0], func() bool {
			matches, _ := filepath.Glob(ts.MkAbs(args[0]))
			return matches != nil
		})
	},
	// ended FILE waits for the processes whose ids it lists to end. It needs Linux.
	"ended": func(ts *testscript.TestScript, _ bool, args []string) {
		for id := range strings.FieldsSeq(ts.ReadFile(args[0])) {
			eventually(ts, "process "+id+" is still running", func() bool {
				state, err := os.ReadFile("/proc/" + id + "/stat")
				return err != nil || strings.Contains(string(state), ") Z ")
			})
		}
	},
}

// eventually has a limit only so that a fault cannot hang the tests.
func eventually(ts *testscript.TestScript, complaint string, holds func() bool) {
	for start := time.Now(); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			ts.Fatalf("%s", complaint)
		}
	}
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata/script", Cmds: scriptCommands, RequireExplicitExec: true, Setup: func(env *testscript.Env) error {
		bench, err := exec.LookPath("bench")
		env.Setenv("BENCH_DIR", filepath.Dir(bench))
		protocol, _ := filepath.Abs("../python/blossombench/protocol.py")
		env.Setenv("PROTOCOL", protocol)
		env.Setenv("BENCH_PYTHON", os.Getenv("BENCH_PYTHON"))
		return err
	}})
}
