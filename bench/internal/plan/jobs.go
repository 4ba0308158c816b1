package plan

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/plan/catalogue"
	"github.com/blossombench/blossombench/bench/internal/study/spec"
	"github.com/blossombench/blossombench/bench/internal/trace"
)

// Job is one repetition of one problem, for methods that differ only in when they
// stop. They run one after another, so that their common steps are computed once.
type Job struct {
	Problem *catalogue.Problem
	Rep     int
	Methods []*catalogue.Method
	// Place decides the job's shard. It counts down each cell in turn, which gives
	// every shard its share of the dear cells.
	Place int
}

// Shard is every Count-th job, starting at Index. The zero value is all of them.
type Shard struct{ Index, Count int }

// ParseShard reads I/N.
func ParseShard(text string) (Shard, error) {
	before, after, _ := strings.Cut(text, "/")
	index, badIndex := strconv.Atoi(before)
	count, badCount := strconv.Atoi(after)
	if badIndex != nil || badCount != nil || index < 0 || index >= count {
		return Shard{}, fmt.Errorf("the shard is %q; it must be I/N, with I from 0 to N - 1", text)
	}
	return Shard{index, count}, nil
}

// Jobs returns the shard's jobs, without the runs that are done. Repetitions come
// outermost, so that a partial study is balanced and the time left is predictable.
func (p Plan) Jobs(shard Shard, done func(trace.Key) bool) []Job {
	var jobs []Job
	groups := p.groups()
	for rep := range p.Study.Reps {
		for i := range p.Problems {
			for j, group := range groups {
				job := Job{Problem: &p.Problems[i], Rep: rep, Place: (i*len(groups)+j)*p.Study.Reps + rep}
				if shard.Count > 0 && job.Place%shard.Count != shard.Index {
					continue
				}
				for _, method := range group {
					if rep < p.Study.RepsOf(job.Problem.Spec, method.Spec) && !done(job.Key(method)) {
						job.Methods = append(job.Methods, method)
					}
				}
				if job.Methods != nil {
					jobs = append(jobs, job)
				}
			}
		}
	}
	return jobs
}

// Key names the job's run of a method.
func (j Job) Key(method *catalogue.Method) trace.Key {
	return trace.Key{Problem: j.Problem.Spec, Method: method.Spec, Rep: j.Rep}
}

// CountRuns is the number of runs in the jobs.
func CountRuns(jobs []Job) int {
	count := 0
	for _, job := range jobs {
		count += len(job.Methods)
	}
	return count
}

// Ready says what must be installed before the jobs can run, or which method cannot take its problem.
// Of a family, only the first member is asked whether it has several objectives.
func Ready(jobs []Job) error {
	checked, several := map[*catalogue.Method]bool{}, map[string]bool{}
	for _, job := range jobs {
		for _, method := range job.Methods {
			name := spec.Name(job.Problem.Spec)
			if _, asked := several[name]; !asked && method.OneObjective && job.Problem.Several != nil {
				several[name] = job.Problem.Several()
			}
			if method.OneObjective && several[name] {
				return fmt.Errorf("%s takes one objective, and %s has several; %s", method.Spec, job.Problem.Spec, catalogue.ForSeveral)
			}
			if method.Ready != nil && !checked[method] {
				if err := method.Ready(); err != nil {
					return err
				}
			}
			checked[method] = true
		}
	}
	return nil
}
