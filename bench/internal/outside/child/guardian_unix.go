//go:build unix

package child

import (
	"fmt"
	"io"
	"os/exec"
	"strings"
	"sync"
	"syscall"
)

// guardian is a shell that outlives even a kill -9 of this process. When its stdin closes,
// it kills the groups on the last whole line that it read.
var guardian struct {
	sync.Mutex
	stdin  io.Writer
	groups string
}

// guardianScript waits before it kills, since a launcher such as srun leaves a helper to cancel its remote work.
const guardianScript = `trap '' INT TERM HUP
while read -r line; do groups=$line; done
[ -n "$groups" ] || exit
kill -s TERM -- $groups
sleep 2
kill -s KILL -- $groups`

// guard does what it can. On a system without a shell, the programs only end one by one with their parents.
func (g group) guard(running bool) {
	guardian.Lock()
	defer guardian.Unlock()
	if guardian.stdin == nil {
		shell := exec.Command("/bin/sh", "-c", guardianScript)
		shell.Dir, shell.SysProcAttr = "/", &syscall.SysProcAttr{Setpgid: true}
		guardian.stdin = io.Discard
		if stdin, err := shell.StdinPipe(); err == nil && shell.Start() == nil {
			guardian.stdin = stdin
		}
	}
	word := fmt.Sprintf("-%d ", g)
	guardian.groups = strings.Replace(guardian.groups, word, "", 1)
	if running {
		guardian.groups += word
	}
	fmt.Fprintln(guardian.stdin, guardian.groups)
}
