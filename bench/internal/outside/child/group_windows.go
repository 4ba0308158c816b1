package child

import (
	"errors"
	"os/exec"
	"sync"
	"unsafe"

	"golang.org/x/sys/windows"
)

// group is a Job Object. Unlike a process id, it cannot come to mean another program, and it ends with this process.
type group = *job

type job struct {
	mutex  sync.Mutex
	handle windows.Handle
}

func startGroup(command *exec.Cmd) (group, error) {
	handle, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, err
	}
	j := &job{handle: handle}
	err = j.limit(windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE)
	if err == nil {
		err = command.Start()
	}
	if err == nil {
		var refusal error
		err = command.Process.WithHandle(func(process uintptr) { refusal = windows.AssignProcessToJobObject(handle, windows.Handle(process)) })
		if errors.Is(refusal, windows.ERROR_ACCESS_DENIED) { // it has ended already
			refusal = nil
		}
		if err = errors.Join(err, refusal); err != nil {
			_, _ = command.Process.Kill(), command.Wait()
		}
	}
	if err != nil {
		j.release()
	}
	return j, err
}

func (j *job) limit(flags uint32) error {
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = flags
	_, err := windows.SetInformationJobObject(j.handle, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	return err
}

func (j *job) kill() {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	if j.handle != 0 {
		_ = windows.TerminateJobObject(j.handle, 1) // it fails only if they have ended already
	}
}

// terminate has no gentler way here.
func (j *job) terminate() { j.kill() }

// release spares what is still running, as a program may leave a server for its next call.
func (j *job) release() {
	j.mutex.Lock()
	defer j.mutex.Unlock()
	_, _ = j.limit(0), windows.CloseHandle(j.handle)
	j.handle = 0
}
