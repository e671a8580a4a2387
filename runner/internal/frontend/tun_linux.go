package frontend

import (
	"errors"
	"fmt"
	"math"

	"golang.org/x/sys/unix"

	"github.com/crx-radio/crx/radios/block"
)

// A tun is an open TUN interface.
type tun struct {
	name   string
	fd     int
	packet []byte
}

// openTUN makes or joins an interface.
func openTUN(name string) (*tun, error) {
	request, err := unix.NewIfreq(name)
	if err != nil {
		return nil, fmt.Errorf("tun:%s: an interface's name has at most 15 letters", name)
	}
	request.SetUint16(unix.IFF_TUN | unix.IFF_NO_PI)
	fd, err := unix.Open("/dev/net/tun", unix.O_RDWR|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if err != nil {
		return nil, tunRefused(name, err)
	}
	t := &tun{name: tunPrefix + name, fd: fd, packet: make([]byte, math.MaxUint16)}
	if err := unix.IoctlIfreq(fd, unix.TUNSETIFF, request); err != nil {
		t.close()
		return nil, tunRefused(name, err)
	}
	return t, nil
}

func tunRefused(name string, err error) error {
	return fmt.Errorf("tun:%s: %w\n  have root make it for you: ip tuntap add %[1]s mode tun user $USER; "+
		"one program can use it at a time", name, err)
}

// receive never waits. With no packet to send it gives an empty one, so that the link stays in step.
func (t *tun) receive() ([]byte, error) {
	n, err := unix.Read(t.fd, t.packet)
	if errors.Is(err, unix.EAGAIN) || errors.Is(err, unix.EINTR) {
		return nil, nil
	}
	if err != nil {
		return nil, named(t.name, err)
	}
	return t.packet[:n], nil
}

// send loses a packet as a network would, if the interface is down or the packet is not IP.
func (t *tun) send(f block.Frame) error {
	_, err := unix.Write(t.fd, f.Data)
	if errors.Is(err, unix.EIO) || errors.Is(err, unix.EINVAL) {
		return nil
	}
	return named(t.name, err)
}

func (t *tun) close() { _ = unix.Close(t.fd) } // every write has been checked
