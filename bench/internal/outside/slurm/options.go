package slurm

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
)

// isOption matches a long option as getopt does, by any prefix of at least the given length.
func isOption(word, long string, least int) bool {
	name, _, _ := strings.Cut(word, "=")
	return len(name) >= least && strings.HasPrefix(long, name)
}

// ownOptions are those that submit sets itself, by their long and short names, with the least that sbatch needs of the long one.
var ownOptions = []struct {
	long, short string
	least       int
	remedy      string
}{
	{"--array", "-a", 4, "give the number of tasks with --shards, and limit how many run at once with --max-running"},
	{"--output", "-o", 4, "the logs go to the folder slurm in the study's own"},
	{"--open-mode", "", 4, "the logs go to the folder slurm in the study's own"},
	{"--chdir", "-D", 4, "choose the study's folder with --out"},
	{"--wrap", "", 4, "it writes the jobs' scripts"},
}

// TakeOptions refuses those that would be overridden or spoil the jobs. It takes --cpus-per-task
// for the number of cores, unless that was given already, --dependency for the array alone, and --wait for the merge job alone.
func (s *Submission) TakeOptions(cpusGiven bool) error {
	var passed []string
	s.withholds = os.Getenv("SBATCH_EXPORT") != ""
	for words := s.Options; len(words) > 0; words = words[1:] {
		word := words[0]
		is := func(long, short string, least int) bool {
			return isOption(word, long, least) || short != "" && strings.HasPrefix(word, short)
		}
		value := func() string {
			if _, joined, found := strings.Cut(word, "="); found && strings.HasPrefix(word, "--") {
				return joined
			} else if len(word) > 2 && word[1] != '-' {
				return word[2:]
			} else if len(words) == 1 {
				return ""
			}
			words = words[1:]
			return words[0]
		}
		for _, own := range ownOptions {
			if is(own.long, own.short, own.least) {
				return fmt.Errorf("submit sets sbatch's %s itself; %s", own.long, own.remedy)
			}
		}
		switch {
		case is("--cpus-per-task", "-c", 12):
			cpus, err := strconv.Atoi(value())
			if err != nil || cpus < 1 || cpusGiven && cpus != s.CPUs {
				return errors.New("sbatch's --cpus-per-task is submit's --workers; give one of them, as a number of at least 1")
			}
			s.CPUs = cpus
		case is("--dependency", "-d", 5):
			s.after = []string{"--dependency=" + value()}
		case is("--wait", "-W", 6):
			s.wait = []string{"--wait"}
		default:
			s.withholds = s.withholds || is("--export", "", 5)
			passed = append(passed, word)
		}
	}
	s.Options = passed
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
