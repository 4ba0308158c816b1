package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/blossombench/blossombench/bench/internal/console"
)

// The manual's examples are fenced blocks of three kinds.
//   - console: each "$ go run ./bench" line is run as it stands, and must print the lines below it, whole. "..." stands for others.
//   - sh: commands too long for a test. Those that run a study are replayed with a tiny one.
//   - any language with title="NAME": a file that the page's commands use.
var fenced = regexp.MustCompile("(?ms)^```(\\w+)(?: title=\"([^\"]+)\")?\n(.*?)^```")

const benchCommand = "go run ./bench"

func manualPages(t *testing.T) map[string][][]string {
	paths, _ := filepath.Glob("../docs/*.md")
	pages := map[string][][]string{}
	for _, path := range append(paths, "../README.md") {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[path] = fenced.FindAllStringSubmatch(strings.NewReplacer("\r\n", "\n", "\\\n", "").Replace(string(text)), -1)
	}
	return pages
}

// asScript returns the blocks in testscript's language, or nothing if they have no command.
func asScript(blocks [][]string) string {
	var script, files strings.Builder
	for _, block := range blocks {
		language, title, body := block[1], block[2], block[3]
		if title != "" {
			fmt.Fprintf(&files, "-- %s --\n%s", title, body)
			if language == "python" {
				script.WriteString("[!exec:python3] skip 'this page needs Python'\n")
			}
			continue
		}
		for line := range strings.Lines(body) {
			line, _, _ = strings.Cut(strings.TrimSpace(line), "  # ")
			arguments, isBench := strings.CutPrefix(strings.TrimPrefix(line, "$ "), benchCommand)
			arguments = strings.TrimSpace(arguments)
			switch {
			case language == "console" && isBench:
				fmt.Fprintf(&script, "exec bench %s\n", arguments)
			case language == "console" && line != "..." && line != "":
				fmt.Fprintf(&script, "printed '%s'\n", strings.ReplaceAll(line, "'", "''"))
			case language == "sh" && isBench:
				fmt.Fprintf(&script, "exec bench %s\n", shrunk(arguments))
			}
		}
	}
	if script.Len() == 0 {
		return ""
	}
	return script.String() + files.String()
}

func shrunk(arguments string) string {
	subcommand, rest, _ := strings.Cut(arguments, " ")
	rest, _, _ = strings.Cut(rest, "-- ")
	switch subcommand {
	case "":
		return shrunk("run quick")
	case "submit":
		return "submit " + rest + " --dry-run"
	case "check":
		return "check " + rest + " --reps 1"
	}
	return arguments + " --reps 1 --budget 11"
}

func TestTheManualsCommands(t *testing.T) {
	dir := t.TempDir()
	for path, blocks := range manualPages(t) {
		if script := asScript(blocks); script != "" {
			if err := os.WriteFile(filepath.Join(dir, filepath.Base(path)+".txtar"), []byte(script), 0o666); err != nil {
				t.Fatal(err)
			}
		}
	}
	testscript.Run(t, testscript.Params{Dir: dir, Setup: copyProjectFiles, Cmds: map[string]func(*testscript.TestScript, bool, []string){
		"printed": func(ts *testscript.TestScript, _ bool, args []string) {
			if !slices.Contains(strings.Split(ts.ReadFile("stdout")+ts.ReadFile("stderr"), "\n"), args[0]) {
				ts.Fatalf("it did not print %q", args[0])
			}
		},
	}})
}

// copyProjectFiles gives a page what a clone has for its commands to read.
func copyProjectFiles(env *testscript.Env) error {
	var names []string
	for _, study := range []string{"results/quick/", "results/baseline/"} {
		names = append(names, study+"manifest.json", study+"records.jsonl.gz")
	}
	for _, name := range names {
		content, err := os.ReadFile(filepath.Join("..", name))
		path := filepath.Join(env.WorkDir, name)
		if err == nil {
			err = os.MkdirAll(filepath.Dir(path), 0o777)
		}
		if err == nil {
			err = os.WriteFile(path, content, 0o666)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func TestTheManualsGoProgramRuns(t *testing.T) {
	program := filepath.Join(t.TempDir(), "main.go")
	for _, block := range manualPages(t)["../docs/library.md"] {
		if block[2] == "main.go" && os.WriteFile(program, []byte(block[3]), 0o666) != nil {
			t.Fatal("cannot write the program")
		}
	}
	if out, err := exec.Command("go", "run", program).CombinedOutput(); err != nil || string(out) != "converged at [1.0000 -2.0000]\n" {
		t.Errorf("%s%v", out, err)
	}
}

func TestTheManualsGateRunsInAModuleOfItsOwn(t *testing.T) {
	dir := t.TempDir()
	clone, _ := filepath.Abs("..")
	required, _ := os.ReadFile("../go.mod")
	sums, _ := os.ReadFile("../go.sum")
	const module = "github.com/blossombench/blossombench"
	files := map[string]string{
		"go.mod": strings.Replace(string(required), module, "example.com/mine", 1) + fmt.Sprintf("require %s v0.0.0\nreplace %[1]s => %q\n", module, clone), "go.sum": string(sums),
	}
	for _, block := range manualPages(t)["../docs/library.md"] {
		if block[2] == "gate_test.go" {
			files[block[2]] = block[3]
		}
	}
	for _, want := range []string{"ok", "REGRESSION"} {
		for name, text := range files {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		command := exec.Command("go", "test", "-vet=off", ".")
		command.Dir = dir
		if out, err := command.CombinedOutput(); !strings.Contains(string(out), want) || (err == nil) != (want == "ok") {
			t.Fatalf("%s%v", out, err)
		}
		files["gate_test.go"] = strings.Replace(files["gate_test.go"], "SimplexSize: 0.4", "SimplexSize: 1e-6", 1)
	}
}

func TestTheManualsLinksResolve(t *testing.T) {
	for path := range manualPages(t) {
		text, _ := os.ReadFile(path)
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]+))?\)`).FindAllStringSubmatch(string(text), -1) {
			target := filepath.Join(filepath.Dir(path), cmp.Or(link[1], filepath.Base(path)))
			linked, err := os.ReadFile(target)
			anchors := regexp.MustCompile(`[^\w\n#-]`).ReplaceAllString(strings.ReplaceAll(strings.ToLower(string(linked)), " ", "-"), "")
			if err != nil || link[2] != "" && !strings.Contains(anchors, "#-"+link[2]+"\n") {
				t.Errorf("%s: %s leads nowhere (%v)", path, link[0], err)
			}
		}
	}
}

func TestEachSubcommandHasExamplesThatParse(t *testing.T) {
	for _, command := range rootCommand(console.New(io.Discard, io.Discard)).Commands() {
		examples := regexp.MustCompile(`bench (`+command.Name()+`[^\n)|]*)`).FindAllStringSubmatch(command.Example, -1)
		if examples == nil {
			t.Errorf("%s has no example", command.Name())
		}
		for _, example := range examples {
			found, args, err := rootCommand(console.New(io.Discard, io.Discard)).Find(strings.Fields(example[1]))
			if err := cmp.Or(err, found.ParseFlags(args), found.ValidateArgs(found.Flags().Args()), found.ValidateRequiredFlags()); err != nil {
				t.Errorf("%s: %v", example[0], err)
			}
		}
	}
}
