// Package slurm submits a study as a job array, followed by a job that merges its shards.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// defaultArrayLimit is Slurm's own MaxArraySize.
const defaultArrayLimit = 1001

// CheckInstalled refuses a machine without Slurm.
func CheckInstalled() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("sbatch is not on the PATH; submit needs Slurm, though --dry-run does not")
	}
	return nil
}

func call(ctx context.Context, words ...string) (string, error) {
	var complaint bytes.Buffer
	command := exec.CommandContext(ctx, words[0], words[1:]...)
	command.Stderr = &complaint
	// These would hide live jobs, send squeue to another cluster than the job's, or make the merge job an array.
	command.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return strings.HasPrefix(setting, "SQUEUE_") || strings.HasPrefix(setting, "SBATCH_ARRAY_INX=") ||
			words[0] == "squeue" && strings.HasPrefix(setting, "SLURM_CLUSTERS=")
	})
	out, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("%s failed: %w: %s", words[0], err, bytes.TrimSpace(complaint.Bytes()))
	}
	return string(out), nil
}

// ArrayLimit is the most tasks that the submission's cluster allows in one array.
func (s Submission) ArrayLimit(ctx context.Context) int {
	var limits []int
	for cluster := range strings.SplitSeq(s.clusters(), ",") {
		// If it cannot be read, sbatch will have the last word.
		config, _ := call(ctx, slices.Concat([]string{"scontrol"}, onCluster(cluster), []string{"show", "config"})...)
		for _, match := range regexp.MustCompile(`(?:MaxArraySize|max_array_tasks)\s*=\s*(\d+)`).FindAllStringSubmatch(config, -1) {
			limit, _ := strconv.Atoi(match[1])
			limits = append(limits, limit)
		}
	}
	if limits == nil {
		return defaultArrayLimit
	}
	return slices.Min(limits)
}

func onCluster(name string) []string {
	if name == "" {
		return nil
	}
	return []string{"--clusters=" + name}
}

// earlier finds the files that match a pattern in the folder of each earlier submission.
func earlier(studyDir, pattern string) []string {
	// Globbing within the folder keeps its own name from being read as a pattern.
	matches, _ := fs.Glob(os.DirFS(studyDir), "slurm/*/"+pattern)
	for i, match := range matches {
		matches[i] = filepath.Join(studyDir, match)
	}
	return matches
}

// Shards returns the manifests of the shards that earlier submissions began.
func Shards(studyDir string) []string { return earlier(studyDir, shardPattern) }
