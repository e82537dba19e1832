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
    # A test holds the layers to docs/architecture.md. These rules are narrower.
    depguard:
      rules:
        findings:
          list-mode: lax
          files:
            - "!$test"
            - ${config-path}/internal/search/**
            - ${config-path}/internal/model/**
            - ${config-path}/internal/question/**
            - ${config-path}/internal/rank/**
          deny:
            - pkg: github.com/spade/spade/endpoint
              desc: findings need no network
            - pkg: github.com/spade/spade/internal/cachedb
              desc: findings need no storage
        sql:
          list-mode: lax
          files:
            - $all
            - "!$test"
            - "!${config-path}/internal/cachedb/**"
            - "!${config-path}/internal/export/**"
            - "!${config-path}/bench/**"
          deny:
            - pkg: database/sql
              desc: all SQL lives in package cachedb, but for the tables that package export writes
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
