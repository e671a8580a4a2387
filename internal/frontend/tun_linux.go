package frontend

import (
	"errors"
	"fmt"
	"io"

	"golang.org/x/sys/unix"

	"github.com/crx-radio/crx/radios/block"
)

// openTUN makes or joins an interface. Its reader never waits: with no packet to send it
// fills time, so that the link stays in step.
func openTUN(name string) (in io.Reader, out io.Writer, release func(), err error) {
	request, err := unix.NewIfreq(name)
	if err != nil {
		return nil, nil, nil, fmt.Errorf("tun:%s: an interface's name has at most 15 letters", name)
	}
	request.SetUint16(unix.IFF_TUN | unix.IFF_NO_PI)
	fd, err := unix.Open("/dev/net/tun", unix.O_RDWR|unix.O_NONBLOCK|unix.O_CLOEXEC, 0)
	if release = func() { _ = unix.Close(fd) }; err == nil {
		if err = unix.IoctlIfreq(fd, unix.TUNSETIFF, request); err != nil {
			release()
		}
	}
	if err != nil {
		return nil, nil, nil, fmt.Errorf("tun:%s: %w\n  have root make it for you: ip tuntap add %[1]s mode tun user $USER; one program can use it at a time", name, err)
	}
	packet := make([]byte, 1<<16-1)
	in = &frameSource{next: func() ([]byte, error) {
		n, err := unix.Read(fd, packet)
		if errors.Is(err, unix.EAGAIN) || errors.Is(err, unix.EINTR) {
			return nil, nil
		}
		return packet[:max(n, 0)], named("tun:"+name, err)
	}}
	out = &frameSink{take: func(f block.Frame) error {
		// An interface that is down, or a packet that is not IP, loses it as a network would.
		if _, err := unix.Write(fd, f.Data); !errors.Is(err, unix.EIO) && !errors.Is(err, unix.EINVAL) {
			return named("tun:"+name, err)
		}
		return nil
	}}
	return in, out, release, nil
}
