package child

import "syscall"

// dieWithParent ends the program even if this process gets kill -9.
func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }
