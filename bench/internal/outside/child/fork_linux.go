package child

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"slices"
	"strconv"
	"sync"
	"syscall"
	"time"
)

// server is a running ForkServer. It has one fork at a time, so there come to be as many as there are workers.
type server struct {
	process
	socket *net.UnixConn
	key    string
	expiry *time.Timer
}

// idle has the servers that have no fork.
var idle struct {
	sync.Mutex
	servers []*server
}

const (
	// idleTime ends the servers of a study that is over, in a program that goes on.
	idleTime = 5 * time.Minute
	// maxIdle bounds their memory in a study of many functions.
	maxIdle = 64
)

// takeIdle removes a server that matches, or returns nil.
func takeIdle(matches func(*server) bool) *server {
	idle.Lock()
	defer idle.Unlock()
	at := slices.IndexFunc(idle.servers, matches)
	if at < 0 {
		return nil
	}
	s := idle.servers[at]
	s.expiry.Stop()
	idle.servers = slices.Delete(idle.servers, at, at+1)
	return s
}

func (s *server) rest() {
	idle.Lock()
	defer idle.Unlock()
	s.expiry = time.AfterFunc(idleTime, func() {
		if takeIdle(func(other *server) bool { return other == s }) != nil {
			s.close()
		}
	})
	idle.servers = append(idle.servers, s)
	if len(idle.servers) > maxIdle {
		idle.servers[0].expiry.Reset(0)
	}
}

func (s *server) close() {
	s.kill()
	_, _ = s.socket.Close(), s.wait()
	s.release()
}

func (c Command) newServer(key string) (*server, error) {
	pair, err := syscall.Socketpair(syscall.AF_UNIX, syscall.SOCK_SEQPACKET|syscall.SOCK_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	ours, theirs := os.NewFile(uintptr(pair[0]), "server"), os.NewFile(uintptr(pair[1]), "host")
	defer ours.Close()
	defer theirs.Close()
	socket, err := net.FileConn(ours)
	if err != nil {
		return nil, err
	}
	p, err := Command{Words: c.Server.Words, Dir: c.Dir}.start(nil, nil, nil, theirs)
	if err != nil {
		return nil, errors.Join(err, socket.Close())
	}
	return &server{process: p, socket: socket.(*net.UnixConn), key: key}, nil
}

func (s *server) answer() (int, error) {
	var text [32]byte
	length, err := s.socket.Read(text[:])
	number, unreadable := strconv.Atoi(string(text[:length]))
	return number, cmp.Or(err, unreadable)
}

// fork starts the program through its server.
// If that cannot be done, as behind a wrapper that passes on no socket, it starts a new process.
func (c Command) fork(ctx context.Context, stdin, stdout *os.File, stderr io.Writer) (process, error) {
	here, _ := os.Getwd()
	key := fmt.Sprintf("%q", []any{here, c.Dir, c.Server.Words, os.Environ()})
	s, err := takeIdle(func(s *server) bool { return s.key == key }), error(nil)
	if s == nil {
		if s, err = c.newServer(key); err != nil {
			return process{}, err
		}
	}
	reader, writer, err := os.Pipe()
	if err != nil {
		s.rest()
		return process{}, err
	}
	defer writer.Close()
	defer context.AfterFunc(ctx, s.kill)() // it may hang in an import
	request, _ := json.Marshal(c.Words[c.Server.Replaces:])
	_, _, unsent := s.socket.WriteMsgUnix(request, syscall.UnixRights(int(stdin.Fd()), int(stdout.Fd()), int(writer.Fd())), nil)
	if unsent != nil {
		s.kill()
	}
	pid, err := s.answer()
	if err != nil {
		s.close()
		_ = reader.Close()
		return c.start(stdin, stdout, stderr)
	}
	group(pid).guard(true)
	copied := make(chan struct{})
	go func() {
		_, _ = io.Copy(stderr, reader)
		close(copied)
	}()
	return process{group(pid), func() error {
		status, err := s.answer()
		if err != nil {
			s.close()
		} else {
			s.rest()
		}
		_ = reader.SetReadDeadline(time.Now().Add(lingering))
		<-copied
		return cmp.Or(err, exitError(syscall.WaitStatus(status)), reader.Close())
	}}, nil
}

// exitError has the words of os/exec.
func exitError(status syscall.WaitStatus) error {
	switch {
	case status.Signaled():
		return fmt.Errorf("signal: %v", status.Signal())
	case status.ExitStatus() != 0:
		return fmt.Errorf("exit status %d", status.ExitStatus())
	}
	return nil
}
