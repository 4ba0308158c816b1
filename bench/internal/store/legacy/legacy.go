// Package legacy knows how formats 1 and 2 kept a study, so that the store need not. The first had rows and traces, but
// no records. The second wrote its records last, and without times. Formats 3 and 4 differ only in a trace's columns.
package legacy

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/blossombench/blossombench/bench/internal/outside/sources"
	"github.com/blossombench/blossombench/bench/internal/study"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Is reports whether a format is one of those, whose records may lack what its other files have.
func Is(format int) bool { return format < 3 }

// firstRelease is the digest of the release that wrote format 1. Its methods and problems are revision 1.
const firstRelease = "1173cded2f02-amd64"

// Origin gives a run of the first release its revisions.
func Origin(o trace.Origin) trace.Origin {
	if o.Code == firstRelease {
		o.Revisions = trace.Revisions{Method: 1, Problem: 1}
	}
	return o
}

// Revisions are a manifest's, unless that is of the first release, which stated none.
func Revisions(format int, code string, s study.Study, stated map[string]int) map[string]int {
	if format > 1 || code != firstRelease {
		return stated
	}
	revisions := map[string]int{}
	for _, text := range slices.Concat(s.Methods, s.Problems) {
		revisions[spec.Name(text)] = 1
	}
	return revisions
}

// TraceName is how a spec was spelt in the path of a trace.
var TraceName = spec.SafeName

// WithoutRounds reports whether runs.csv should stay as it was before it had a column for them.
func WithoutRounds(runs []trace.Run) bool {
	return slices.ContainsFunc(runs, func(run trace.Run) bool { return run.Origin.Batch == 0 }) &&
		!slices.ContainsFunc(runs, func(run trace.Run) bool { return run.Rounds < run.Steps })
}

// Digests are those that would be taken today of a program with these settings, as it is and as git would commit it.
// They covered every byte of the files that its command names, and no other file.
func Digests(dir string, command []string, settings []any) []string {
	asItIs, asCommitted := sha256.New(), sha256.New()
	fmt.Fprintf(io.MultiWriter(asItIs, asCommitted), "%q %v", command, settings)
	for _, word := range command {
		path := sources.Path(dir, word)
		if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
			continue
		}
		if file, err := os.Open(path); err == nil {
			sources.CopyText(asCommitted, io.TeeReader(file, asItIs))
			_ = file.Close()
		}
	}
	return []string{fmt.Sprintf("%.8x", asItIs.Sum(nil)), fmt.Sprintf("%.8x", asCommitted.Sum(nil))}
}
