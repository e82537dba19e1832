version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - gocognit
    - gocritic
    - intrange
    - misspell
    - modernize
    - nilerr
    - nolintlint
    - revive
    - rowserrcheck
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    gocognit:
      min-complexity: 30
    nolintlint:
      require-explanation: true
      require-specific: true
    # Imports point down only. Each rule names some packages and all that they may
    # import from this module. Above them stand internal/analysis, then the root
    # package, then the command. Tests may import anything.
    depguard:
      rules:
        # Plain values and helpers.
        floor-1-values:
          list-mode: lax
          files:
            - "!$test"
            - ${config-path}/internal/rdf/**
            - ${config-path}/internal/stats/**
            - ${config-path}/insight/**
            - ${config-path}/internal/human/**
            - ${config-path}/internal/textfile/**
            - ${config-path}/internal/atomicfile/**
            - ${config-path}/internal/output/**
          deny: &module
            - pkg: github.com/spade/spade
              desc: imports point down only; see .golangci.yml
        # Numbers, with no word of RDF.
        floor-2-numbers:
          list-mode: lax
          files:
            - "!$test"
            - ${config-path}/internal/cube/**
            - ${config-path}/internal/earlystop/**
            - ${config-path}/internal/surprise/**
          deny: *module
          allow:
            - github.com/spade/spade/internal/cube
            - github.com/spade/spade/internal/stats
        # A graph and its description, wherever its triples are.
        floor-2-graph:
          list-mode: lax
          files:
            - "!$test"
            - ${config-path}/summary/**
            - ${config-path}/internal/graph/**
            - ${config-path}/internal/sparql/**
            - ${config-path}/internal/label/**
            - ${config-path}/internal/quotient/**
            - ${config-path}/internal/factset/**
            - ${config-path}/internal/summarize/**
          deny: *module
          allow:
            - github.com/spade/spade/internal/rdf
            - github.com/spade/spade/summary
            - github.com/spade/spade/internal/human
            - github.com/spade/spade/internal/graph
            - github.com/spade/spade/internal/sparql
            - github.com/spade/spade/internal/label
            - github.com/spade/spade/internal/quotient
        # The edges, which know nothing of what passes through them.
        floor-2-edges:
          list-mode: lax
          files:
            - "!$test"
            - ${config-path}/internal/endpoint/**
            - ${config-path}/internal/config/**
          deny: *module
          allow:
            - github.com/spade/spade/internal/rdf
            - github.com/spade/spade/internal/human
            - github.com/spade/spade/internal/textfile
        # Output, from a result alone.
        floor-2-report:
          list-mode: lax
          files:
            - "!$test"
            - ${config-path}/internal/report/**
          deny: *module
          allow:
            - github.com/spade/spade/internal/rdf
            - github.com/spade/spade/insight
            - github.com/spade/spade/internal/human
            - github.com/spade/spade/internal/report
        floor-3-cache:
          list-mode: lax
          files:
            - "!$test"
            - ${config-path}/internal/cache/**
          deny: *module
          allow:
            - github.com/spade/spade/internal/rdf
            - github.com/spade/spade/insight
            - github.com/spade/spade/internal/human
            - github.com/spade/spade/internal/graph
        floor-4-crawl:
          list-mode: lax
          files:
            - "!$test"
            - ${config-path}/internal/crawl/**
          deny: *module
          allow:
            - github.com/spade/spade/internal/rdf
            - github.com/spade/spade/internal/cache
            - github.com/spade/spade/internal/endpoint
            - github.com/spade/spade/internal/human
            - github.com/spade/spade/internal/graph
            - github.com/spade/spade/internal/sparql
            - github.com/spade/spade/internal/factset
        floor-4-watch:
          list-mode: lax
          files:
            - "!$test"
            - ${config-path}/internal/watch/**
          deny: *module
          allow:
            - github.com/spade/spade/insight
            - github.com/spade/spade/internal/cache
            - github.com/spade/spade/internal/human
            - github.com/spade/spade/internal/atomicfile
            - github.com/spade/spade/internal/report
        floor-4-attributes:
          list-mode: lax
          files:
            - "!$test"
            - ${config-path}/internal/attribute/**
            - ${config-path}/internal/aggregate/**
          deny: *module
          allow:
            - github.com/spade/spade/internal/rdf
            - github.com/spade/spade/insight
            - github.com/spade/spade/internal/cube
            - github.com/spade/spade/internal/cache
            - github.com/spade/spade/internal/human
            - github.com/spade/spade/internal/graph
            - github.com/spade/spade/internal/sparql
            - github.com/spade/spade/internal/label
            - github.com/spade/spade/internal/attribute
        # Ranking and wording, with no network and no storage.
        floor-5-search:
          list-mode: lax
          files:
            - "!$test"
            - ${config-path}/internal/search/**
            - ${config-path}/internal/model/**
            - ${config-path}/internal/question/**
            - ${config-path}/internal/rank/**
          deny: *module
          allow:
            - github.com/spade/spade/internal/rdf
            - github.com/spade/spade/internal/stats
            - github.com/spade/spade/insight
            - github.com/spade/spade/internal/cube
            - github.com/spade/spade/internal/human
            - github.com/spade/spade/internal/earlystop
            - github.com/spade/spade/internal/surprise
            - github.com/spade/spade/internal/graph
            - github.com/spade/spade/internal/label
            - github.com/spade/spade/internal/attribute
            - github.com/spade/spade/internal/aggregate
            - github.com/spade/spade/internal/model
            - github.com/spade/spade/internal/search
            - github.com/spade/spade/internal/question
        floor-5-query:
          list-mode: lax
          files:
            - "!$test"
            - ${config-path}/internal/query/**
          deny: *module
          allow:
            - github.com/spade/spade/internal/rdf
            - github.com/spade/spade/insight
            - github.com/spade/spade/internal/endpoint
            - github.com/spade/spade/internal/human
            - github.com/spade/spade/internal/graph
            - github.com/spade/spade/internal/sparql
            - github.com/spade/spade/internal/label
            - github.com/spade/spade/internal/attribute
            - github.com/spade/spade/internal/aggregate
        floor-6-analysis:
          list-mode: lax
          files:
            - "!$test"
            - ${config-path}/internal/analysis/**
          deny:
            - pkg: github.com/spade/spade$
              desc: imports point down only
            - pkg: github.com/spade/spade/internal/report
              desc: an analysis ends with its result
        # What is served or written from an analysis.
        floor-6-uses:
          list-mode: lax
          files:
            - "!$test"
            - ${config-path}/internal/explore/**
            - ${config-path}/internal/export/**
          deny:
            - pkg: github.com/spade/spade$
              desc: imports point down only
        floor-8-command:
          list-mode: lax
          files:
            - "!$test"
            - ${config-path}/cmd/**
          deny:
            - pkg: github.com/spade/spade/
              desc: the command computes nothing; go through the root package
          allow:
            - github.com/spade/spade/insight
            - github.com/spade/spade/summary
            - github.com/spade/spade/internal/endpoint
            - github.com/spade/spade/internal/human
            - github.com/spade/spade/internal/atomicfile
            - github.com/spade/spade/internal/output
            - github.com/spade/spade/internal/config
            - github.com/spade/spade/internal/report
            - github.com/spade/spade/internal/watch
        sql:
          list-mode: lax
          files:
            - $all
            - "!$test"
            - "!${config-path}/internal/cache/**"
            - "!${config-path}/internal/export/**"
            - "!${config-path}/bench/**"
          deny:
            - pkg: database/sql
              desc: all SQL lives in package cache, but for the tables that package export writes
        testbed:
          list-mode: lax
          files:
            - $all
            - "!$test"
            - "!${config-path}/internal/testbed/**"
            - "!${config-path}/bench/**"
          deny:
            - pkg: github.com/spade/spade/internal/testbed
              desc: the product does not depend on its tests
  exclusions:
    presets:
      - std-error-handling

formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes:
        - github.com/spade/spade

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
