- id: sed-lint
  name: lint sed scripts
  description: Reports mistakes and unportable constructs in sed scripts.
  entry: sed --lint-files --lint-format=line
  language: rust
  files: '\.sed$'
