package store

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// lockFolder takes a lock that the system drops when the process ends, however it ends.
func lockFolder(dir string) (*flock.Flock, error) {
	lock := flock.New(filepath.Join(dir, ".lock"), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	err := os.MkdirAll(dir, 0o777)
	locked := false
	if err == nil {
		locked, err = lock.TryLock()
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("cannot write to %s: %w", dir, err)
	case !locked:
		return nil, fmt.Errorf("another process is using %s; wait for it, or give each its own --out and merge them", dir)
	}
	return lock, nil
}

// Close lets other processes use the folder.
func (f *Folder) Close() {
	if f.lock != nil {
		_ = f.lock.Close() // the lock ends with the process in any case
	}
}
