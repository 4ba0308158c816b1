package main

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/blossombench/blossombench/bench/internal/console"
)

// inFolder returns ways to run the command and to read a file, in which @ stands for a new folder.
func inFolder(t *testing.T) (bench func(format string, args ...any), read func(name string) string) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "s.toml"), []byte(`show = ["ert"]`), 0o666); err != nil {
		t.Fatal(err)
	}
	return func(format string, args ...any) {
			t.Helper()
			words := strings.Fields(fmt.Sprintf(format, args...))
			for i, word := range words {
				words[i] = strings.Replace(word, "@", dir, 1)
			}
			var log bytes.Buffer
			if status := execute(t.Context(), words, console.New(io.Discard, &log)); status != 0 {
				t.Fatal(words, log.String())
			}
		}, func(name string) string {
			text, err := os.ReadFile(filepath.Join(dir, name))
			if err != nil {
				t.Fatal(err)
			}
			return string(text)
		}
}

func someFunctions(rng *rand.Rand, count int) (numbers []string) {
	for _, f := range rng.Perm(24)[:count] {
		numbers = append(numbers, strconv.Itoa(f+1))
	}
	return numbers
}

func TestAMethodTiesWithAnySubsetOfItsOwnRuns(t *testing.T) {
	for seed := range uint64(4) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			bench, read := inFolder(t)
			rng := rand.New(rand.NewPCG(seed, 0))
			method, functions := []string{"cmaes", "direct", "random"}[seed%3], someFunctions(rng, 13+rng.IntN(11))
			const run = "run @/s.toml --methods %s --problems bbob:f=%s --reps 2 --seed %d --budget %d --out @/%s"
			bench(run, method, strings.Join(functions, "/"), seed, 40+rng.IntN(40), "all")
			bench(run, method, strings.Join(functions[:2+rng.IntN(11)], "/"), seed, 20+rng.IntN(100), "some")
			bench("export @/some --format coco --out @/exdata")
			bench("import @/exdata --as twin --out @/twin")
			bench("merge --out @/both @/all @/twin")
			bench("report @/both --show ecdf,ranks")
			if tables := read("both/view/tables.md"); !strings.Contains(tables, method+" and twin (imported) tie at") {
				t.Error(tables)
			}
			if ranks := regexp.MustCompile(`, \d\.\d\d<`).FindAllString(read("both/view/figures/ranks.svg"), -1); fmt.Sprint(ranks) != "[, 1.50< , 1.50<]" {
				t.Error(ranks)
			}
		})
	}
}

func TestACutStudyEqualsOneRunAtThatBudget(t *testing.T) {
	for seed := range uint64(3) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			bench, read := inFolder(t)
			rng := rand.New(rand.NewPCG(seed, 1))
			run := fmt.Sprintf("run @/s.toml --methods blossom-plus,ei:stop=pi:tol=0.1,pes,cmaes,direct,random --problems bbob:f=%s,camel6:noise=0.1 --reps 1 --seed %d",
				someFunctions(rng, 1)[0], seed)
			bench("%s --budget 30 --out @/whole", run)
			budget := 1 + rng.IntN(29)
			bench("%s --budget %d --out @/short", run, budget)
			bench("report @/whole --budget %d --out @/cut", budget)
			bench("merge --out @/both @/whole @/short")
			for _, name := range []string{"summary.csv", "ecdf.csv", "ert.csv"} {
				if read("cut/"+name) != read("short/"+name) {
					t.Errorf("at %d:\n%s\nwant\n%s", budget, read("cut/"+name), read("short/"+name))
				}
			}
			if read("both/runs.csv") != read("whole/runs.csv") {
				t.Error("the merge has not kept the longer runs")
			}
		})
	}
}
