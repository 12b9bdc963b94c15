- id: sed-lint
  name: lint sed scripts and calls
  description: Reports mistakes and unportable constructs in sed scripts, and in the calls of sed in shell scripts, Makefiles, Dockerfiles and CI jobs.
  entry: sed --lint-files --lint-skip-unknown --lint-format=line
  language: rust
  types: [text]
  # A call in one file can say how to read a script in another.
  require_serial: true
