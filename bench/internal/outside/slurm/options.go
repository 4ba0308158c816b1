package slurm

import (
	"errors"
	"slices"
	"strings"
)

// isOption matches a long option as getopt does, by any prefix of at least the given length.
func isOption(word, long string, least int) bool {
	name, _, _ := strings.Cut(word, "=")
	return len(name) >= least && strings.HasPrefix(long, name)
}

// CheckOptions refuses those that would spoil the jobs.
func (s Submission) CheckOptions() error {
	for _, word := range s.Options {
		if isOption(word, "--array", 4) || strings.HasPrefix(word, "-a") {
			return errors.New("submit sets sbatch's --array itself; give the number of tasks with --shards, and limit how many run at once with --max-running")
		}
	}
	return nil
}

// passedOptions leaves out --quiet, which would only withhold the job's id.
func (s Submission) passedOptions() []string {
	return slices.DeleteFunc(slices.Clone(s.Options), func(word string) bool { return word == "-Q" || isOption(word, "--quiet", 4) })
}

// clusters is the list that the options ask for, if any.
func (s Submission) clusters() (list string) {
	for i, word := range s.Options {
		name, value, joined := strings.Cut(word, "=")
		switch {
		case (word == "-M" || word == "--clusters" || word == "--cluster") && i+1 < len(s.Options):
			list = s.Options[i+1]
		case joined && (name == "--clusters" || name == "--cluster"):
			list = value
		case strings.HasPrefix(word, "-M"):
			list = word[2:]
		}
	}
	return list
}
