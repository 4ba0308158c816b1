package main

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"

	"github.com/spf13/pflag"

	"github.com/blossombench/blossombench/bench/internal/console"
	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/study"
)

// keepsPromises holds what there is today to a file of all that a release has offered.
func keepsPromises(t *testing.T, path string, offered []string) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	promised := strings.Split(strings.TrimSpace(string(text)), "\n")
	without := func(lines, others []string) string {
		return strings.Join(slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) }), "\n")
	}
	if broken := without(promised, offered); broken != "" {
		t.Errorf("these have gone or changed, which would break users' programs:\n%s", broken)
	}
	if added := without(offered, promised); added != "" {
		t.Errorf("these are new; if they are to be kept for good, add them to bench/%s:\n%s", path, added)
	}
}

func TestPromisedLibrary(t *testing.T) {
	listing, err := exec.Command("go", "list", "-export", "-f", `{{if ne .Name "main"}}{{.ImportPath}} {{.Export}}{{end}}`, "../...").Output()
	if err != nil {
		t.Fatal(err)
	}
	var offered []string
	for line := range strings.Lines(string(listing)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		if path == "" || strings.Contains(path, "/internal/") {
			continue
		}
		compiled, err := importer.ForCompiler(token.NewFileSet(), "gc", func(string) (io.ReadCloser, error) { return os.Open(file) }).Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range compiled.Scope().Names() {
			for _, fact := range factsOf(compiled.Scope().Lookup(name)) {
				offered = append(offered, fmt.Sprintf("%s.%s %s", strings.TrimPrefix(path, "github.com/blossombench/"), name, fact))
			}
		}
	}
	keepsPromises(t, "testdata/promised/library.txt", offered)
}

// factsOf lists all that a program may rely on in a name.
func factsOf(object types.Object) []string {
	if !object.Exported() {
		return nil
	}
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("const %s = %s", spell(object.Type()), object.Val())}
	case *types.TypeName:
		return factsOfType(object.Type())
	}
	return []string{spell(object.Type())}
}

func factsOfType(t types.Type) []string {
	// An interface is spelt whole, since a new method would break its users' types.
	facts := []string{"type " + spell(t.Underlying())}
	if structure, is := t.Underlying().(*types.Struct); is {
		facts[0] = "type struct"
		if types.Comparable(t) {
			facts = append(facts, "comparable")
		}
		for field := range structure.Fields() {
			if field.Exported() {
				facts = append(facts, fmt.Sprintf("field %s %s%s", field.Name(), spell(field.Type()), map[bool]string{true: ", embedded"}[field.Embedded()]))
			}
		}
	}
	for _, receiver := range []types.Type{t, types.NewPointer(t)} {
		for method := range types.NewMethodSet(receiver).Methods() {
			if method.Obj().Exported() && !types.IsInterface(t) {
				facts = append(facts, fmt.Sprintf("method (%s) %s %s", spell(receiver), method.Obj().Name(), spell(method.Type())))
			}
		}
	}
	return facts
}

// spell leaves out the names of parameters, which no caller sees.
func spell(t types.Type) string {
	return regexp.MustCompile(`(\(|, )\w+ `).ReplaceAllString(types.TypeString(t, (*types.Package).Name), "$1")
}

func TestPromisedCommand(t *testing.T) {
	var offered []string
	root := rootCommand(console.New(io.Discard, io.Discard))
	root.InitDefaultVersionFlag()
	for _, command := range append(root.Commands(), root) {
		offered = append(offered, command.CommandPath())
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			if flag.Hidden { // it is for the Python package, which comes with its own program
				return
			}
			if flag.Name == "workers" { // its default depends on the machine
				flag.DefValue = "N"
			}
			required := map[bool]string{true: ", required"}[flag.Annotations[cobra.BashCompOneRequiredFlag] != nil]
			offered = append(offered, fmt.Sprintf("%s --%s %s, default %q%s", command.CommandPath(), flag.Name, flag.Value.Type(), flag.DefValue, required))
		})
	}
	for _, entry := range slices.Concat(catalogue.Catalogue{}.Methods(), catalogue.Catalogue{}.Problems()) {
		offered = append(offered, "spec "+entry.Name)
		for _, key := range entry.Keys {
			offered = append(offered, fmt.Sprintf("spec %s:%s, default %q", entry.Name, key.Name, key.Default))
			for _, choice := range slices.Concat(key.Choices, key.Retired) {
				offered = append(offered, fmt.Sprintf("spec %s:%s=%s", entry.Name, key.Name, choice))
			}
		}
	}
	for _, name := range study.Builtins() {
		offered = append(offered, "study "+name)
	}
	keepsPromises(t, "testdata/promised/command.txt", offered)
}

// The files in testdata/format1 to format4 are as their releases wrote them. Never make them again.
func TestPromisedFormats(t *testing.T) {
	for _, format := range []string{"format1", "format2", "format3", "format4"} {
		testscript.Run(t, testscript.Params{
			Files: []string{"testdata/promised/" + format + ".txtar"}, Cmds: scriptCommands, RequireExplicitExec: true,
			Setup: func(env *testscript.Env) error { return os.CopyFS(env.WorkDir, os.DirFS("testdata/"+format)) },
		})
	}
}
