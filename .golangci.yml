version: "2"
linters:
  default: standard
  enable: [copyloopvar, errorlint, gocognit, gocritic, intrange, misspell, nolintlint, revive, unconvert, unparam, usestdlibvars]
  settings:
    gocognit:
      min-complexity: 30
    misspell:
      locale: UK
      mode: restricted
      ignore-rules: [color, optimizer, optimizers, minimize, maximize, factorize, canceled, digitized]
    nolintlint:
      require-explanation: true
  exclusions:
    presets: [std-error-handling]
    rules:
      - { linters: [unparam], path: plan/catalogue, text: revision always receives }  # they agree only for now
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
