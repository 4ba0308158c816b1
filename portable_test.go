package blossombench

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// These tests keep the run path free of all that gives other bits on another processor or under another Go.

// timingOnly is a workload of which only the time is kept.
const timingOnly = "calibrate.go"

// planted has one fault of each kind, to show that the checks can fail.
const planted = "testdata/unportable"

func runPath(t *testing.T) []string {
	return ours(t, "./bench/internal/runner", "./bench/internal/minimize")
}

// innermost finds the last of the places through which a product was inlined.
var innermost = regexp.MustCompile(`(\S+\.go:\d+:\d+) \[bisect`)

// fused asks the compiler where it fuses a product with a sum of its own accord. arm64's fuses the most.
func fused(t *testing.T, packages ...string) (places []string) {
	command := exec.Command("go", "build", "-gcflags=-d=fmahash=vy")
	for _, name := range packages {
		command.Args = append(command.Args, "./"+name)
	}
	command.Env = append(os.Environ(), "GOOS=linux", "GOARCH=arm64")
	log, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%s%v", log, err)
	}
	for line := range strings.Lines(string(log)) {
		if place := innermost.FindStringSubmatch(line); place != nil && !strings.Contains(place[1], timingOnly) {
			places = append(places, place[1])
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(places)))
}

func TestNoProductIsFusedUnasked(t *testing.T) {
	if places := fused(t, planted); len(places) != 2 {
		t.Fatalf("it finds %v of the two that were planted", places)
	}
	for _, place := range fused(t, runPath(t)...) {
		t.Errorf("%s: round the product with float64(...), or ask for math.FMA", place)
	}
}

// exact lists what may be used of each package that has any name that may not. An empty list bans the package.
var exact = map[string]string{
	"math": "Abs Ceil Copysign FMA Float64bits Float64frombits Floor Inf IsInf IsNaN Ldexp Mod NaN Nextafter Remainder Round Sqrt Trunc " +
		"E Ln2 Log2E MaxFloat32 MaxFloat64 MaxInt MaxInt32 MinInt Pi Sqrt2",
	"math/rand/v2": "NewPCG PCG", "math/rand": "", "math/cmplx": "", "sort": "Search",
	"gonum.org/v1/gonum/floats": "Add AddConst AddTo ArgsortStable HasNaN MaxIdx MinIdx Mul MulTo Scale ScaleTo Sub SubTo",
}

func unportable(imported, name string) bool {
	allowed, limited := exact[imported]
	if imported == "slices" { // the order of equal items may change with Go's release
		return name == "SortFunc" || name == "SortedFunc"
	}
	return (limited || strings.HasPrefix(imported, "gonum.org/")) && !slices.Contains(strings.Fields(allowed), name)
}

func unportableCalls(t *testing.T, dir string) (calls []string) {
	names, _ := filepath.Glob(dir + "/*.go")
	for _, name := range names {
		if strings.HasSuffix(name, "_test.go") || filepath.Base(name) == timingOnly {
			continue
		}
		positions, imports := token.NewFileSet(), map[string]string{}
		file, err := parser.ParseFile(positions, name, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, spec := range file.Imports {
			imported := strings.Trim(spec.Path.Value, `"`)
			imports[path.Base(strings.TrimSuffix(imported, "/v2"))], imports[spec.Name.String()] = imported, imported
		}
		for node := range ast.Preorder(file) {
			if use, is := node.(*ast.SelectorExpr); is && unportable(imports[fmt.Sprint(use.X)], use.Sel.Name) {
				calls = append(calls, fmt.Sprintf("%v: %v.%v", positions.Position(use.Pos()), use.X, use.Sel))
			}
		}
	}
	return calls
}

func TestNoCallDependsOnThePlatform(t *testing.T) {
	if calls := unportableCalls(t, planted); len(calls) != 4 {
		t.Fatalf("it finds %v of the four that were planted", calls)
	}
	for _, dir := range slices.DeleteFunc(runPath(t), func(dir string) bool { return dir == "bench/internal/store" }) { // it only sorts unique keys
		for _, call := range unportableCalls(t, dir) {
			t.Errorf("%s; use internal/elementary, linalg or seed", call)
		}
	}
}
