package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/crx-radio/crx/cmd/crx/internal/server"
	"github.com/crx-radio/crx/internal/results"
	"github.com/crx-radio/crx/runner"
)

type host struct {
	specFlags
	machineFlags
	knobs         knobFlags
	options       runner.Options
	listen, token string
	buffers       []string
}

func serveCommand() *cobra.Command {
	h := &host{}
	cmd := &cobra.Command{
		Use:   "serve SPEC",
		Short: "Run a radio behind an HTTP interface and a live page",
		Long: `Serve runs a radio until Ctrl-C, while a program or a person reads its meters and
turns its knobs. The page is at the address that it prints, and /openapi.json there
describes the interface. Any address but loopback needs a token.`,
		Example: "  crx serve dbpsk-link\n  crx serve fm-rx --rf-in soapy:driver=rtlsdr --listen 127.0.0.1:9000",
		Args:    arguments(1, 1),
		RunE:    h.reporting(h.run),
	}
	h.specFlags.register(cmd, checkTimeout)
	h.machineFlags.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&h.listen, "listen", "127.0.0.1:8620", "`address` to serve on")
	flags.StringVar(&h.token, "token", "", "`secret` that requests must bear (default: $CRX_TOKEN)")
	h.knobs.zeroIsDefault = true
	h.knobs.register(cmd, true)
	registerBuffers(cmd, &h.buffers)
	flags.BoolVar(&h.options.Unpaced, "unpaced", false, "run as fast as possible")
	flags.StringVar(&h.options.Payload.In, "in", "", "`file` that holds the payload to send")
	flags.StringVar(&h.options.Payload.Out, "out", "", "`file` for the payload received")
	return cmd
}

func (h *host) start(ctx context.Context, name string) (*runner.Live, error) {
	settings := results.Settings{Knobs: runner.Knobs{Pin: h.pin}}
	if err := h.knobs.apply(&settings); err != nil {
		return nil, err
	}
	var err error
	settings.Buffers, err = parseBuffers(nil, h.buffers)
	if err != nil {
		return nil, err
	}
	r, err := h.radio(ctx, name)
	if err != nil {
		return nil, err
	}
	_, plan, err := planFor(ctx, r, settings, h.options, 1)
	if err != nil {
		return nil, err
	}
	return plan.Start(ctx, h.options)
}

func (h *host) run(ctx context.Context, name string) error {
	h.options.FrontEnd, h.options.Deadline = h.front, h.deadline
	if h.token = cmp.Or(h.token, os.Getenv("CRX_TOKEN")); h.token == "" && !server.IsLoopback(h.listen) {
		return fmt.Errorf("others could reach %s, so it needs a token\n  set CRX_TOKEN, or listen on 127.0.0.1:PORT", h.listen)
	} else if err := h.options.Check(name); err != nil {
		return err
	}
	listener, err := net.Listen("tcp", h.listen)
	if err != nil {
		return fmt.Errorf("%w\n  choose another address with --listen HOST:PORT", err)
	}
	defer func() { _ = listener.Close() }() // serving may have closed it
	live, err := h.start(ctx, name)
	if err != nil {
		return err
	}
	out, url := os.Stdout, fmt.Sprintf("http://%s/", listener.Addr())
	if h.options.Payload.Out == pipe || h.front.RFOut == pipe {
		out = os.Stderr // standard output carries the stream
	}
	if h.json {
		err = printJSON(out, map[string]string{"spec": name, "url": url})
	} else {
		_, err = fmt.Fprintf(out, "serving %s at %s\n", name, url)
	}
	s := &http.Server{Handler: server.New(live, h.token, h.mappings), ReadHeaderTimeout: 10 * time.Second, IdleTimeout: time.Minute, MaxHeaderBytes: 64 << 10}
	defer context.AfterFunc(ctx, func() { _ = s.Close() })()
	if failure := s.Serve(listener); !errors.Is(failure, http.ErrServerClosed) {
		err = failure
	}
	return cmp.Or(live.Close(), err)
}
