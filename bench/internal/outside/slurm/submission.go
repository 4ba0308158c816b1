package slurm

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/shell"
	"github.com/blossombench/blossombench/bench/internal/words"
)

// The files of a submission's folder, which is each job's working directory.
const (
	shardPattern = "shard-*/manifest.json"
	jobsName     = "jobs.txt"
	// submitterName holds the user, and the clusters that were asked for.
	submitterName = "submitter.txt"
	programName   = "bench"
)

// Submission is one array and its merge job.
type Submission struct {
	// StudyDir is the study's folder, which the cluster's nodes must be able to reach.
	StudyDir string
	// Name must be safe as a file's.
	Name string
	// Indices are the shards that still have work, out of Shards.
	Indices []int
	Shards  int
	CPUs    int
	// MaxRunning, if not 0, is the most tasks that may run at once.
	MaxRunning int
	// Options are passed to sbatch for both jobs, RunFlags to bench run, and MergeFlags to bench merge.
	Options, RunFlags, MergeFlags []string
	// Python is the interpreter that the study would use here.
	Python string

	// after has the option by which the user makes the array wait, and wait that by which we wait for the report.
	after, wait []string
	// withholds is set if the jobs may not get our environment, and so might find another Python.
	withholds bool
}

// folder is the first free one, so that nothing is overwritten.
func (s Submission) folder() string {
	for n := 1; ; n++ {
		path, _ := filepath.Abs(filepath.Join(s.StudyDir, "slurm", strconv.Itoa(n)))
		if _, err := os.Lstat(path); err != nil {
			return path
		}
	}
}

// batch is a script, and the options that it needs.
type batch struct {
	name, script string
	options      []string
}

func (s Submission) array() batch {
	run := shell.Join(slices.Concat([]string{"./" + programName, "run", "../../manifest.json",
		"--except", "../..", "--workers", strconv.Itoa(s.CPUs)}, s.RunFlags)...)
	if python, err := exec.LookPath(s.Python); err == nil && s.withholds {
		python, _ = filepath.Abs(python)
		run = shell.Join("env", "BENCH_PYTHON="+python) + " " + run
	}
	tasks := strings.Join(words.Ranges(s.Indices), ",")
	if s.MaxRunning > 0 {
		tasks += "%" + strconv.Itoa(s.MaxRunning)
	}
	return batch{
		"run", fmt.Sprintf("#!/bin/sh\nexec %s --shard \"$SLURM_ARRAY_TASK_ID/%d\" --out \"shard-$SLURM_ARRAY_TASK_ID\"\n", run, s.Shards),
		append([]string{"--array=" + tasks, "--cpus-per-task=" + strconv.Itoa(s.CPUs), "--output=run-%a.log"}, s.after...),
	}
}

// merge runs however the array ends, so that what did finish is reported.
func (s Submission) merge(array Job) batch {
	return batch{
		"merge", fmt.Sprintf("#!/bin/sh\nexec %s %s\n",
			shell.Join(append([]string{"./" + programName, "merge", "--out", "../.."}, s.MergeFlags...)...), shardPattern),
		slices.Concat([]string{"--dependency=afterany:" + array.ID, "--output=merge.log"}, onCluster(array.Cluster), s.wait),
	}
}

func (s Submission) command(folder string, j batch) []string {
	return slices.Concat([]string{"sbatch", "--parsable", "--job-name=" + s.Name + "-" + j.name}, s.passedOptions(),
		// A task that is requeued would otherwise empty its log.
		j.options, []string{"--open-mode=append", "--chdir=" + folder, filepath.Join(folder, j.name+".sh")})
}

// Describe returns the scripts and commands that Submit would use.
func (s Submission) Describe() string {
	var out strings.Builder
	for _, j := range []batch{s.array(), s.merge(Job{ID: "ARRAY_JOB_ID"})} {
		fmt.Fprintf(&out, "%s\n# where %s.sh is:\n%s\n", shell.Join(s.command(s.folder(), j)...), j.name, j.script)
	}
	return out.String()
}

// Submit queues both jobs, and returns them and the folder of their logs. They run a copy of this program,
// since go run deletes its own when it ends. It deletes nothing: even an sbatch that fails may have queued its job.
func (s Submission) Submit(ctx context.Context) (jobs []Job, folder string, err error) {
	folder = s.folder()
	if err := copyProgram(folder); err != nil {
		return nil, folder, err
	}
	if err := os.WriteFile(filepath.Join(folder, submitterName), []byte(currentUser()+";"+s.clusters()+"\n"), 0o666); err != nil {
		return nil, folder, err
	}
	if jobs, err = s.queue(ctx, folder, s.array(), nil); err != nil {
		return jobs, folder, err
	}
	jobs, err = s.queue(ctx, folder, s.merge(jobs[0]), jobs)
	if err != nil && s.wait != nil {
		return jobs, folder, fmt.Errorf("the merge job did not end well; the logs are in %s: %w", folder, err)
	} else if err != nil {
		return jobs, folder, fmt.Errorf("the array is job %s, but may have no merge job; submit again when it has ended: %w", jobs[0].ID, err)
	}
	return jobs, folder, nil
}

// queue adds a job to those of the folder.
func (s Submission) queue(ctx context.Context, folder string, b batch, jobs []Job) ([]Job, error) {
	if err := os.WriteFile(filepath.Join(folder, b.name+".sh"), []byte(b.script), 0o777); err != nil {
		return jobs, err
	}
	reply, err := call(ctx, s.command(folder, b)...)
	if err != nil {
		return jobs, err
	}
	named := parseJobs(reply)
	if named == nil { // a site's wrapper may swallow the id, but the queue knows it
		queue, _ := listQueue(ctx, s.clusters(), currentUser())
		for _, q := range queue {
			if q.runsIn(folder) && !slices.Contains(jobs, q.Job) {
				named = append(named, q.Job)
			}
		}
	}
	if named == nil {
		return jobs, fmt.Errorf("sbatch answered %.200q, which names no job; %s is kept, in case one was queued", reply, folder)
	}
	jobs = append(jobs, named[len(named)-1])
	var lines strings.Builder
	for _, job := range jobs {
		fmt.Fprintln(&lines, job)
	}
	return jobs, os.WriteFile(filepath.Join(folder, jobsName), []byte(lines.String()), 0o666)
}

func copyProgram(folder string) error {
	self, err := os.Executable()
	var program []byte
	if err == nil {
		program, err = os.ReadFile(self)
	}
	if err == nil {
		err = os.MkdirAll(folder, fs.ModePerm)
	}
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(folder, programName), program, 0o777)
}
