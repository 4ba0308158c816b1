package filelock

import (
	"errors"
	"io/fs"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/gofrs/flock"
)

func TestALockShutsOthersOutUntilItIsReleased(t *testing.T) {
	path := filepath.Join(t.TempDir(), "lock")
	for range 2 {
		release, err := Take(path, t.Errorf)
		if _, second := Take(path, t.Errorf); err != nil || !errors.Is(second, ErrBusy) {
			t.Fatal(err, second)
		}
		release()
	}
}

func TestAFileSystemWithoutLocksGetsAWarning(t *testing.T) {
	defer func(saved func(*flock.Flock) (bool, error)) { tryLock = saved }(tryLock)
	for cause, goesOn := range map[syscall.Errno]bool{syscall.ENOSYS: true, syscall.ENOLCK: true, syscall.EOPNOTSUPP: true, syscall.EACCES: false} {
		tryLock = func(*flock.Flock) (bool, error) { return false, &fs.PathError{Op: "flock", Err: cause} }
		warned := false
		release, err := Take(filepath.Join(t.TempDir(), "lock"), func(string, ...any) { warned = true })
		if warned != goesOn || (err == nil) != goesOn {
			t.Errorf("%v: warned %v, error %v", cause, warned, err)
		} else if goesOn {
			release()
		}
	}
}
