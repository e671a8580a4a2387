package server

import (
	"bufio"
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/crx-radio/crx/internal/testenv"
	"github.com/crx-radio/crx/runner"
)

func serving(t *testing.T, token string) *httptest.Server {
	t.Helper()
	r, err := specRequest{Radio: "dbpsk-link"}.load(context.Background(), nil)
	if err != nil {
		t.Fatal(err)
	}
	plan, _ := runner.NewPlan(r, runner.Knobs{})
	live, err := plan.Start(context.Background(), runner.Options{})
	if err != nil {
		t.Fatal(err)
	}
	s := httptest.NewServer(New(live, token, nil))
	t.Cleanup(func() { s.CloseClientConnections(); s.Close(); _ = live.Close() })
	return s
}

// ask returns the status and the body, on one line.
func ask(t *testing.T, s *httptest.Server, route, body string, header ...string) string {
	t.Helper()
	method, path, _ := strings.Cut(route, " ")
	r, _ := http.NewRequest(method, s.URL+path, strings.NewReader(body))
	if header != nil {
		if r.Header.Set(header[0], header[1]); header[0] == "Host" {
			r.Host = header[1]
		}
	}
	response, err := s.Client().Do(r)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	text, _ := io.ReadAll(response.Body)
	return fmt.Sprint(response.StatusCode, " ", string(text))
}

func TestRoutes(t *testing.T) {
	s := serving(t, "")
	for _, c := range [][4]string{
		{"PUT /v1/knobs/scale", `{"value": 3}`, "200", `"scale":3`}, {"PUT /v1/knobs/noise.gain", `{"value": 0.5}`, "200", `"restarted":false`},
		{"PUT /v1/knobs/payload.bytes", `{"value": 100}`, "200", `"restarted":true`}, {"PUT /v1/knobs/roll.off", `{"value": 7}`, "422", "roll.off"},
		{"PUT /v1/knobs/scale", `{"value": 0}`, "422", "from 1"}, {"PUT /v1/knobs/absent", `{"value": 1}`, "404", "no such"},
		{"PUT /v1/spec", `{"text": "#INCLUDE \"server.go\"\nPROC p ()\n  SKIP\n:\n"}`, "422", "only crx.module"},
		{"PUT /v1/spec", `{"text": "include \"server.go\"", "language": "cspm"}`, "422", "may not include"},
		{"PUT /v1/spec", `{"radio": "server.go"}`, "422", "built-in"}, {"PUT /v1/spec", `{"text": "PROC p ()\n  STOP\n:\n"}`, "422", "deadlocks"},
		{"PUT /v1/spec", strings.Repeat(" ", maxRequestBytes+1), "413", "limit"}, {"GET /v1/knobs", "", "200", `"payload.bytes":100`},
		{"POST /v1/stop", "", "200", "seconds"}, {"GET /v1/meters", "", "200", `"running":false`}, {"POST /v1/start", "", "200", "seconds"},
		{"PUT /v1/spec", `{"radio": "dbpsk-tx"}`, "200", "carrier"}, {"GET /v1/graph", "", "200", "rf.out"},
		{"POST /v1/tune", `{"max_memory_bytes": 100000}`, "200", `"met":true`}, {"GET /v1/arcs/dbpsk.mod/1", "", "200", "samples"},
	} {
		if got := ask(t, s, c[0], c[1]); !strings.HasPrefix(got, c[2]) || !strings.Contains(got, c[3]) {
			t.Errorf("%s %.60s: %.300s", c[0], c[1], got)
		}
	}
}

func TestGuards(t *testing.T) {
	open, locked := serving(t, ""), serving(t, "secret")
	got := ask(t, open, "GET /v1/knobs", "", "Host", "radio.example")[:4] + ask(t, open, "POST /v1/stop", "", "Origin", "http://radio.example")[:4] +
		ask(t, locked, "GET /v1/knobs", "")[:4] + ask(t, locked, "GET /v1/knobs", "", "Authorization", "Bearer secret")[:4]
	if got != "403 403 401 200 " {
		t.Errorf("got %s", got)
	}
}

func TestOpenAPIHasEveryRoute(t *testing.T) {
	var api struct {
		Paths map[string]map[string]json.RawMessage
	}
	text := strings.TrimPrefix(ask(t, serving(t, ""), "GET /openapi.json", ""), "200 ")
	if err := json.Unmarshal([]byte(text), &api); err != nil {
		t.Fatal(err)
	}
	for route := range new(server).routes() {
		if method, path, _ := strings.Cut(strings.Replace(route, "...", "", 1), " "); api.Paths[path][strings.ToLower(method)] == nil {
			t.Errorf("%s is not described", route)
		}
	}
}

const turnAKnob = `(async () => {
  const memory = () => parseInt(document.querySelector("#meters td + td")?.textContent);
  const until = async test => { for (let i = 0; i < 150 && !test(); i++) await new Promise(r => setTimeout(r, 100)); return test(); };
  await until(() => memory() && document.querySelector("[name=scale]"));
  const before = memory(), knob = document.querySelector("[name=scale]");
  knob.value = 4;
  knob.dispatchEvent(new Event("change"));
  return await until(() => memory() > 3 * before && document.querySelector("#graph").naturalWidth > 0 && document.querySelector("#buffers").textContent.includes("17408")) ? "moved" : "still";
})()`

// TestPageInChromium speaks the DevTools protocol over pipes. CRX_SCREENSHOT names a file for a picture.
func TestPageInChromium(t *testing.T) {
	s := serving(t, "")
	cmd := exec.Command("timeout", "60", testenv.Program(t, "chromium", "chromium"), "--headless", "--no-sandbox", "--disable-gpu", "--remote-debugging-pipe", "--window-size=1400,1100",
		"--no-first-run", "--disable-background-networking", "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--incognito")
	theirIn, requests, _ := os.Pipe()
	replies, theirOut, _ := os.Pipe()
	cmd.ExtraFiles = []*os.File{theirIn, theirOut}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	_, _ = theirIn.Close(), theirOut.Close()
	defer func() { _, _ = requests.Close(), cmd.Wait() }()
	type result struct {
		TargetID, SessionID, Data string
		Result                    struct{ Value string }
	}
	session, reader := "", bufio.NewReader(replies)
	await := func(method string, id int) result {
		for {
			line, err := reader.ReadBytes(0)
			var message struct {
				ID     int
				Method string
				Result result
			}
			if err != nil {
				t.Fatal(err)
			} else if json.Unmarshal(line[:len(line)-1], &message) == nil && message.ID == id && message.Method == method {
				return message.Result
			}
		}
	}
	call := func(method, params string) result {
		_, _ = fmt.Fprintf(requests, `{"id": 1, %s"method": %q, "params": {%s}}`+"\x00", session, method, params)
		return await("", 1)
	}
	target := call("Target.createTarget", `"url": "about:blank"`).TargetID
	session = fmt.Sprintf(`"sessionId": %q, `, call("Target.attachToTarget", fmt.Sprintf(`"targetId": %q, "flatten": true`, target)).SessionID)
	call("Page.navigate", fmt.Sprintf(`"url": %q`, s.URL))
	if got := call("Runtime.evaluate", fmt.Sprintf(`"expression": %q, "awaitPromise": true`, turnAKnob)).Result.Value; got != "moved" {
		t.Errorf("the meter is %q", got)
	}
	if path := os.Getenv("CRX_SCREENSHOT"); path != "" {
		picture, _ := base64.StdEncoding.DecodeString(call("Page.captureScreenshot", "").Data)
		_ = os.WriteFile(path, picture, 0o600)
	}
}
