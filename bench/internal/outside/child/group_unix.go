//go:build unix

package child

import (
	"os/exec"
	"syscall"
)

// group is a process group, by the id of its leader.
type group int

func startGroup(command *exec.Cmd) (group, error) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(command.SysProcAttr)
	if err := command.Start(); err != nil {
		return 0, err
	}
	g := group(command.Process.Pid)
	g.guard(true)
	return g, nil
}

// These fail only if the group has ended already.
func (g group) kill()      { _ = syscall.Kill(-int(g), syscall.SIGKILL) }
func (g group) terminate() { _ = syscall.Kill(-int(g), syscall.SIGTERM) }

// release spares what is still running, as a program may leave a server for its next call.
func (g group) release() { g.guard(false) }
