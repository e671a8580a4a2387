PREFIX ?= $(HOME)/.local
VERSION := $(shell git describe --tags --always --dirty 2>/dev/null)
BUILD := CGO_ENABLED=0 go build -trimpath -ldflags '-X github.com/crx-radio/crx/internal/version.stamp=$(VERSION)'
LINT := bin/golangci-lint
APIDIFF := bin/apidiff
# These are modules of their own.
MODULES := internal/dsp/gen docs/examples/blocks

.PHONY: build test lint api bench install dist generate

build:
	$(BUILD) -o bin/crx ./cmd/crx

test:
	go test ./...
	go test -C docs/examples/blocks ./...

lint: $(LINT)
	@files=$$(gofmt -l .); [ -z "$$files" ] || { echo "not formatted: $$files"; exit 1; }
	go vet ./...
	$(LINT) run ./...
	set -e; for module in $(MODULES); do (cd $$module && go vet ./... && $(CURDIR)/$(LINT) run ./...); done

$(LINT):
	GOBIN=$(CURDIR)/bin go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

api: $(APIDIFF)
	.ci/api

$(APIDIFF):
	GOBIN=$(CURDIR)/bin go install golang.org/x/exp/cmd/apidiff@v0.0.0-20261121134650-e1094eeca1b5

# ONLY=link runs the workloads whose names match.
bench: build
	go run ./bench -only '$(ONLY)'

install: build
	install -d $(DESTDIR)$(PREFIX)/bin
	install bin/crx $(DESTDIR)$(PREFIX)/bin/crx

# An archive for each platform, in dist/.
PLATFORMS ?= linux/amd64 linux/arm64 darwin/arm64
dist:
	@set -e; for platform in $(PLATFORMS); do \
		name=crx-$(VERSION)-$${platform%/*}-$${platform#*/}; \
		GOOS=$${platform%/*} GOARCH=$${platform#*/} $(BUILD) -o dist/$$name/crx ./cmd/crx; \
		cp -R README.md LICENSE docs dist/$$name; rm -r dist/$$name/docs/examples/*/*_test.go dist/$$name/docs/examples/*/testdata; \
		tar -C dist -czf dist/$$name.tar.gz $$name; rm -r dist/$$name; echo dist/$$name.tar.gz; \
	done

generate:
	go generate ./...
	go test ./cmd/crx/internal/listing -update
