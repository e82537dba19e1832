VERSION          = $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
LINT_VERSION    := v2.15.0
LINTER          := $(CURDIR)/bin/$(LINT_VERSION)/golangci-lint
APIDIFF_VERSION := v0.0.0-20261211212107-2c960c75c82f
APIDIFF         := $(CURDIR)/bin/$(APIDIFF_VERSION)/apidiff
ARCHIVE          = spade-$(VERSION)-$(shell go env GOOS)-$(shell go env GOARCH)

# Commits with the Go API of each release, which must keep working. Add one at every release.
RELEASES := 9be2586 a8c6c0de77

# The engines that tests run on, and the seed of the property-based tests.
export SPADE_ENGINES ?= fuseki,oxigraph,qlever-like
export RAPID_SEED    ?= 1

# $(call need,COMMAND,WHAT,PACKAGE) stops with advice unless COMMAND succeeds.
need = @$(1) >/dev/null 2>&1 || { echo "Please install $(2) (on Debian: apt install $(3))." >&2; exit 1; }

.PHONY: build demo explore serve test test-engines race lint api bench-cube bench dist clean need-go need-java need-python

build: need-go
	go build -o spade ./cmd/spade

# Analyses a fictional graph on Fuseki, and writes demo.html.
demo: need-java build
	go run ./internal/testbed/demo -html demo.html ./spade
	@echo 'The report is in demo.html. To explore the same graph in your browser, run: make explore'

# Opens the explorer on that graph, until interrupted.
explore: need-java build
	go run ./internal/testbed/demo -explore ./spade

# Serves that graph, for docs/tour.md.
serve: need-java
	@go run ./internal/testbed/demo -serve

test: need-go need-java need-python
	go test -timeout 30m ./...

# Adds Virtuoso and Blazegraph, and the tests of RDF4J and of other set-ups of Fuseki.
test-engines:
	$(call need,java --list-modules | grep jdk.compiler,a JDK for RDF4J,default-jdk-headless)
	$(call need,command -v virtuoso-t,Virtuoso,virtuoso-opensource-7-bin)
	$(MAKE) test SPADE_ENGINES=all

race: need-go need-java need-python
	go test -race -timeout 90m ./...

lint: $(LINTER)
	$(LINTER) run
	cd bench && $(LINTER) run

# Installed by version, so that go.mod holds only what the product needs.
$(LINTER):
	GOBIN=$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

api: $(APIDIFF)
	.ci/api $(APIDIFF) $(RELEASES)

$(APIDIFF):
	GOBIN=$(@D) go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

bench-cube:
	cd bench && go run . cube

bench:
	cd bench && go run . all

dist: need-go
	rm -rf dist/$(ARCHIVE)
	go build -trimpath -ldflags '-s -w -X main.version=$(VERSION)' -o dist/$(ARCHIVE)/spade ./cmd/spade
	cp -R LICENSE README.md docs dist/$(ARCHIVE)
	tar -C dist -czf dist/$(ARCHIVE).tar.gz $(ARCHIVE)
	rm -r dist/$(ARCHIVE)

clean:
	rm -rf spade demo.html dist bin

need-go:
	@command -v go >/dev/null || { echo 'Please install Go 1.26 or later.' >&2; exit 1; }
	$(call need,command -v $(firstword $(shell go env CC)),a C compiler for SQLite,gcc)

need-java:
	$(call need,java -version,Java 17 or later for Fuseki,default-jre-headless)
	$(call need,command -v mvn,Maven to fetch Fuseki,maven)

need-python:
	$(call need,python3 -c 'import ensurepip',Python 3 with venv for Oxigraph,python3-venv)
