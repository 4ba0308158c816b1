package child

import (
	"os"
	"os/exec"
	"strconv"
)

// isolate has nothing to do, since taskkill follows the tree of processes.
func isolate(*exec.Cmd) {}

func killGroup(leader *os.Process) error {
	if exec.Command("taskkill", "/T", "/F", "/PID", strconv.Itoa(leader.Pid)).Run() != nil {
		return leader.Kill()
	}
	return nil
}

// terminateGroup has no gentler way here.
func terminateGroup(leader *os.Process) error { return killGroup(leader) }
