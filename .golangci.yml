version: "2"
linters:
  enable:
    - errorlint
    - gocritic
    - misspell
    - unconvert
    - unparam
    - wastedassign
  settings:
    misspell:
      ignore-rules: [teh] # of Rao and Teh
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
