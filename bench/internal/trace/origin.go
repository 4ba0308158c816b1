package trace

import "strconv"

// Origin is everything besides its key that decides a run, and where it was made.
type Origin struct {
	Revisions
	Seed   uint64 `json:"seed"`
	Budget int    `json:"budget"`
	// Batch is the most evaluations of a round. It is 0 for a run of formats 1 and 2, which had no rounds.
	Batch int `json:"batch,omitempty"`
	// Async and Duration are the study's.
	Async    bool   `json:"async,omitempty"`
	Duration string `json:"duration,omitempty"`
	// Inputs is a digest of the files and settings outside this program.
	Inputs string `json:"inputs,omitempty"`
	// Modules has the digest of each file that Python imported from the user's folder, by PROGRAM/PATH.
	Modules Pairs `json:"modules,omitempty"`
	// Versions are those of the interpreter and of the packages that it imported, by PROGRAM/NAME. They are provenance, and outdate no run.
	Versions Pairs `json:"versions,omitempty"`
	// Code is the digest of the source. It identifies only a run that has no revisions.
	Code string `json:"code"`
	CPU  string `json:"cpu,omitempty"`
}

// Revisions are declared by a run's method and its problem. Each goes up whenever a
// change to the code can change a run. They are zero for a run of an unreleased build of format 1.
type Revisions struct {
	Method  int `json:"method_revision,omitempty"`
	Problem int `json:"problem_revision,omitempty"`
}

// Known reports whether both were declared.
func (r Revisions) Known() bool { return r.Method > 0 && r.Problem > 0 }

// SameCode reports whether the code of two runs behaves alike.
func (o Origin) SameCode(other Origin) bool {
	if o.Known() && other.Known() {
		return o.Revisions == other.Revisions
	}
	return o.Code == other.Code
}

// DescribeWorkers is the same for settings that give the same runs.
func DescribeWorkers(batch int, async bool, duration string) string {
	text := strconv.Itoa(max(batch, 1))
	if async {
		text += " async"
	}
	if duration != "" {
		text += " with duration " + duration
	}
	return text
}

// Workers is as DescribeWorkers gives it.
func (o Origin) Workers() string { return DescribeWorkers(o.Batch, o.Async, o.Duration) }
