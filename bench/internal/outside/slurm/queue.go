package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/user"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/blossombench/blossombench/bench/internal/textfile"
)

// Job is a queued job. Its cluster is empty if it is the local one.
type Job struct{ ID, Cluster string }

// String is the form that sbatch --parsable prints.
func (j Job) String() string { return strings.TrimSuffix(j.ID+";"+j.Cluster, ";") }

var jobLine = regexp.MustCompile(`(?m)^\s*(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S+))?\s*$`)

// parseJobs finds the lines that name a job, among any that a site's wrapper prints.
func parseJobs(text string) (jobs []Job) {
	for _, match := range jobLine.FindAllStringSubmatch(text, -1) {
		jobs = append(jobs, Job{match[1], match[2]})
	}
	return jobs
}

// queued is a line of the queue.
type queued struct {
	Job
	// dir is the job's working directory.
	dir string
}

// listQueue returns one user's jobs. Ids are reused, so another's job may have one of ours.
func listQueue(ctx context.Context, cluster, user string) (jobs []queued, err error) {
	listing, err := call(ctx, slices.Concat([]string{"squeue", "--noheader", "--all", "--user=" + user, "--format=%F %Z"},
		onCluster(cluster))...)
	for line := range strings.Lines(listing) {
		id, dir, _ := strings.Cut(strings.TrimSpace(line), " ")
		if _, notID := strconv.Atoi(id); notID == nil { // another cluster's listing has a heading
			jobs = append(jobs, queued{Job{id, cluster}, dir})
		}
	}
	return jobs, err
}

// runsIn also holds for another path to the folder.
func (q queued) runsIn(folder string) bool {
	theirs, unseen := os.Stat(q.dir)
	ours, err := os.Stat(folder)
	return unseen == nil && err == nil && os.SameFile(theirs, ours)
}

// mayBelongTo rules out a job that is known to run elsewhere. A study may have been moved, so only the end of the path counts.
func (q queued) mayBelongTo(folder string) bool {
	return !filepath.IsAbs(q.dir) || strings.HasSuffix(q.dir, filepath.Join("slurm", filepath.Base(folder)))
}

func currentUser() string {
	if u, err := user.Current(); err == nil {
		return u.Username
	}
	return strconv.Itoa(os.Getuid())
}

// readNote returns a small file of a submission's folder, or nothing if it is not there.
func readNote(folder, name string) (string, error) {
	text, err := textfile.Read(filepath.Join(folder, name), 1<<20)
	if errors.Is(err, fs.ErrNotExist) {
		err = nil
	}
	return strings.TrimSpace(text), err
}

// CheckIdle refuses a study whose earlier jobs are still queued or running.
func CheckIdle(ctx context.Context, studyDir string) error {
	for _, script := range earlier(studyDir, "run.sh") {
		folder := filepath.Dir(script)
		noted, unread := readNote(folder, jobsName)
		submitter, err := readNote(folder, submitterName)
		if err := cmp.Or(unread, err); err != nil {
			return err
		}
		ours := parseJobs(noted)
		name, asked, _ := strings.Cut(submitter, ";")
		if len(ours) > 0 {
			asked = ours[0].Cluster
		}
		queue, err := listQueue(ctx, asked, cmp.Or(name, currentUser()))
		if err != nil && len(ours) > 0 { // without ids, sbatch may have refused that very cluster
			return fmt.Errorf("%w; if the jobs of %s have ended, delete its %s", err, folder, jobsName)
		}
		for _, q := range queue {
			if q.runsIn(folder) || slices.Contains(ours, q.Job) && q.mayBelongTo(folder) {
				return fmt.Errorf("job %s of this study is still in the queue; wait for it, or scancel %s",
					q.ID, strings.Join(append(onCluster(q.Cluster), q.ID), " "))
			}
		}
	}
	return nil
}
