//go:build !linux

package frontend

import (
	"errors"

	"github.com/crx-radio/crx/radios/block"
)

var errNoTUN = errors.New("TUN interfaces need Linux")

type tun struct{}

func openTUN(string) (*tun, error)    { return nil, errNoTUN }
func (*tun) receive() ([]byte, error) { return nil, errNoTUN }
func (*tun) send(block.Frame) error   { return errNoTUN }
func (*tun) close()                   {}
