#
# Usage: SED=/path/to/sed sh THIS-FILE
#
# SED is a program, or a command such as `busybox sed`. The default is `sed`. The output is TAP. The
# status is 0 if no case fails, 1 if one does, and 2 if the cases could not be run. Each runs in an
# empty folder with an empty environment. Texts are formats for printf.

LC_ALL=C
export LC_ALL
unset CDPATH
umask 022
ulimit -c 0 2>/dev/null
# Otherwise bash counts the size of files in other blocks.
[ -z "${BASH_VERSION-}" ] || set -o posix

bail_out() {
  printf 'Bail out! %s\n' "$1"
  exit 2
}

# Sets `program` to the absolute path of a command.
locate() {
  program=$(command -v -- "$1") || return
  # A shell that has sed built in gives only the name.
  case $program in
    /*) ;;
    */*) program=$PWD/$program ;;
    *) for folder in $(printf %s "$PATH" | tr : ' '); do
         [ -x "$folder/$1" ] && program=$folder/$1 && break
       done ;;
  esac
  [ -f "$program" ] && [ -x "$program" ]
}

# The sed under test is called `sed`, which also suits BusyBox, and is first on PATH.
provide_sed() {
  locate "${SED:=sed}" && ln -s "$program" "$tmp/bin/sed" && return
  eval "set -- $SED"
  locate "$1" || bail_out "SED=$SED: no such program"
  shift
  # A command gets PATH as it was, or `nice sed` would call itself. Its files are named from the root.
  wrapper='PATH=${PATH#*:}; exec'
  for word in "$program" "$@"; do
    case $word in
      *\'*) bail_out "SED=$SED: a word holds a quote" ;;
      [!/]*/*) [ ! -e "$word" ] || word=$PWD/$word ;;
    esac
    wrapper="$wrapper '$word'"
  done
  printf '#!/bin/sh\n%s "$@"\n' "$wrapper" >"$tmp/bin/sed" && chmod +x "$tmp/bin/sed"
}

# plan COUNT SECONDS
plan() {
  tmp=$(cd "${TMPDIR:-/tmp}" && pwd) || bail_out "no temporary folder"
  case $tmp in *:*) bail_out "$tmp cannot go on PATH; set TMPDIR" ;; esac
  tmp=$tmp/sed-conformance.$$
  mkdir -m 700 "$tmp" || bail_out "cannot make a temporary folder"
  trap 'cd /; chmod -R u+rwx "$tmp"; rm -rf "$tmp"' EXIT
  trap 'exit 2' HUP INT PIPE TERM
  mkdir "$tmp/bin" "$tmp/work" && provide_sed && cd "$tmp/work" || bail_out "cannot write to $tmp"
  seconds=$2 timer= number=0 failures=0 file_blocks= locale_path=
  # Without timeout, only CPU time is limited.
  timeout -s KILL "$seconds" true 2>/dev/null && timer="timeout -s KILL $seconds"
  printf 'TAP version 13\n1..%s\n' "$1"
}

begin() {
  number=$((number + 1)) name=$1 todo= skip=
  : >"$tmp/faults"
}

known_failure() {
  todo=' # TODO known failure'
}

# needs_locale LANGUAGE.CHARSET
needs_locale() {
  built=$tmp/locales/$1
  if [ ! -d "$built" ]; then
    mkdir -p "$built"
    localedef -c -i "${1%%.*}" -f "${1#*.}" "$built/$1" >/dev/null 2>&1
  fi
  [ -f "$built/$1/LC_CTYPE" ] || skip=yes
  locale_path=${locale_path:+$locale_path:}$built
}

# run INPUT NAME=VALUE... sed ARGUMENT...
# All three streams are pipes, and no output may pass 4 MiB.
run() {
  input=$1
  shift
  command=$*
  echo 137 >"$tmp/status"
  (
    ulimit -f 8193
    {
      printf "$input" | {
        (
          [ -n "$timer" ] || ulimit -t "$seconds"
          [ -z "$file_blocks" ] || { trap '' XFSZ && ulimit -f "$file_blocks"; }
          exec $timer env -i "PATH=$tmp/bin:$PATH" ${locale_path:+"LOCPATH=$locale_path"} "$@"
        ) 2>&1 >&3 3>&-
        echo $? >"$tmp/status"
      } | cat >"$tmp/stderr"
    } 3>&1 | cat >"$tmp/stdout"
  ) 2>/dev/null
  read -r status <"$tmp/status"
  [ "$status" != 137 ] || command="$command (killed, perhaps for running over $seconds seconds)"
  file_blocks= locale_path=
}

fault() {
  [ -s "$tmp/faults" ] || printf 'command: %s\n' "$command" >"$tmp/faults"
  printf '%s\n' "$1" >>"$tmp/faults"
}

# holds FILE TEXT TITLE
holds() {
  if [ -z "$2" ]; then [ ! -s "$1" ]; else printf "$2" 2>/dev/null | cmp -s - "$1"; fi && return
  fault "$3 (< expected, > found):"
  printf "$2" | diff - "$1" 2>&1 | head -n 20 >>"$tmp/faults"
}

stdout_is() {
  holds "$tmp/stdout" "$1" stdout
}

stderr_is() {
  holds "$tmp/stderr" "$1" stderr
}

complains() {
  [ -s "$tmp/stderr" ] || fault 'stderr: expected a diagnostic, found none'
}

status_is() {
  [ "$status" = "$1" ] || fault "status: expected $1, found $status"
}

# From 129 to 192, a shell tells of a signal.
fails() {
  case $status in
    0 | 129 | 1[3-8]? | 19[0-2]) fault "status: expected a failure, found $status" ;;
  esac
}

mode_is() {
  [ -n "$(find "$1" -prune -perm "$2" 2>/dev/null)" ] || fault "$1: expected the mode $2"
  [ ! -d "$1" ] || chmod u+rwx "$1"
}

unlock() {
  chmod -R u+rwx .
}

# These three remove what they have checked.
file_is() {
  if [ -f "$1" ] && [ ! -h "$1" ]; then holds "$1" "$2" "$1"; else fault "$1: expected a file"; fi
  rm -f "$1" 2>/dev/null
}

is_folder() {
  rmdir "$1" 2>/dev/null || fault "$1: expected a folder with no other file"
}

links_to() {
  [ -h "$1" ] && [ "$(readlink "$1")" = "$2" ] || fault "$1: expected a symlink to $2"
  rm -f "$1" 2>/dev/null
}

no_other_file() {
  for entry in ./* ./.[!.]* ./..?*; do
    if [ -e "$entry" ] || [ -h "$entry" ]; then
      fault "$entry: expected nothing"
      unlock
      rm -rf "$entry"
    fi
  done
}

report() {
  if [ -n "$skip" ]; then
    printf 'ok %s - %s # SKIP the locale is missing\n' "$number" "$name"
  elif [ ! -s "$tmp/faults" ]; then
    printf 'ok %s - %s%s\n' "$number" "$name" "$todo"
  else
    printf 'not ok %s - %s%s\n' "$number" "$name" "$todo"
    tr -c '[:print:]\n' '[?*]' <"$tmp/faults" | cut -c 1-200 | while IFS= read -r line; do
      printf '# %s\n' "$line"
    done
    [ -n "$todo" ] || failures=$((failures + 1))
  fi
}

finish() {
  printf '# %s of %s cases failed\n' "$failures" "$number"
  [ "$failures" = 0 ] || exit 1
}
