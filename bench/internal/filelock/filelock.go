// Package filelock keeps two processes out of one file or folder, where the file system can.
package filelock

import (
	"errors"
	"os"
	"syscall"

	"github.com/gofrs/flock"
)

// ErrBusy means that another process holds the lock.
var ErrBusy = errors.New("another process is using it")

// tryLock is a variable because no test can mount a file system without locks.
var tryLock = (*flock.Flock).TryLock

// Take locks the file until release is called or the process ends, however it ends.
// On a file system without locks, as older Lustre and some NFS are, it warns and goes on.
func Take(path string, warn func(format string, args ...any)) (release func(), err error) {
	lock := flock.New(path, flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	switch locked, err := tryLock(lock); {
	case errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK):
		warn("the file system cannot lock %s (%v), so take care that only one process uses it", path, err)
	case err != nil:
		return nil, err
	case !locked:
		return nil, ErrBusy
	}
	return func() { _ = lock.Close() }, nil // the lock ends with the process in any case
}

// Sync waits until the file is on disk, if the file system can say.
func Sync(file *os.File) error {
	if err := file.Sync(); !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, syscall.EINVAL) {
		return err
	}
	return nil
}
