# For the scripts beside it. Builds and runs for other platforms, from Debian 12 on x86-64, as root.
source .ci/packages.sh
install_packages rustc-web cargo-web rust-web-src ca-certificates gcc gcc-aarch64-linux-gnu gcc-mingw-w64-x86-64
export CARGO_INCREMENTAL=0 CARGO_PROFILE_DEV_DEBUG=false
platforms=$PWD/target/platforms

debian_cargo() {
  PATH=/usr/bin:$PATH RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo "$@"
}

# cross COMMAND TARGET OPTION...
# Debian's compiler comes with the standard library's source, so it can build that for any target.
# Each target has a folder of its own, so that several can be built at once.
cross() {
  local command=$1 target=$2 flags=(${rust_flags[@]+"${rust_flags[@]}"})
  shift 2
  if [[ $target == *-musl ]]; then
    unpack_musl "$target"
    local libraries=$platforms/musl/$target/lib
    flags+=(-Ctarget-feature=+crt-static -Clink-self-contained=no "-Clink-arg=-B$libraries" "-Lnative=$libraries")
  fi
  CARGO_ENCODED_RUSTFLAGS=$(IFS=$'\x1f' && echo "${flags[*]}") \
    CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc \
    CARGO_TARGET_AARCH64_UNKNOWN_LINUX_MUSL_LINKER=aarch64-linux-gnu-gcc \
    CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine \
    debian_cargo "$command" --locked -Zbuild-std=std,panic_abort --target "$target" --target-dir "$platforms/$target" "$@"
}

# built TARGET PROFILE
built() {
  echo "$platforms/$1/$1/$2"
}

# Unpacks musl and LLVM's unwinder for a target. To install them would add an architecture to the system.
unpack_musl() (
  folder=$platforms/musl/$1 architecture=amd64
  [[ ! -d $folder ]] || return 0
  [[ $1 == x86_64-* ]] || architecture=arm64
  rm -rf "$folder.new"
  mkdir -p "$folder.new"/{lists/partial,cache,lib}
  cd "$folder.new"
  apt=(apt-get -qq -o "APT::Architectures::=$architecture" -o "Dir::State::lists=$PWD/lists" -o "Dir::Cache=$PWD/cache"
    -o APT::Sandbox::User=root)
  "${apt[@]}" update
  "${apt[@]}" download {musl-dev,libunwind-14-dev}:"$architecture"
  for package in *.deb; do
    dpkg-deb --extract "$package" .
  done
  cp usr/lib/*-linux-musl/*.[ao] usr/lib/llvm-14/lib/libunwind.a lib
  rm -r lists cache
  mv "$PWD" "$folder"
)

# To be called in a subshell, whose end stops Wine.
start_wine() {
  install_packages wine wine64
  export WINEPREFIX=$platforms/wine WINEDEBUG=-all LC_ALL=C.UTF-8
  # With its services up from the start, Wine starts a program at once, and holds no test's pipe open.
  mkdir -p "$WINEPREFIX"
  wineserver --persistent
  trap 'wineserver --kill' EXIT
  wineboot --init </dev/null >/dev/null 2>&1
  # Rust asks this library for random numbers, and Wine 8 lacks it.
  x86_64-w64-mingw32-gcc -shared -o "$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll" -x c - -ladvapi32 <<'END'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *bytes, SIZE_T count) { return RtlGenRandom(bytes, count); }
END
}

# wine_wrapper PROGRAM WRAPPER
# Wine reads arguments in the locale's encoding, so that must be UTF-8. To sed, whose variables have
# no case there, those in lower case give the locale of the case.
wine_wrapper() {
  cat >"$2" <<END
#!/bin/sh
exec env -u LC_ALL -u LC_CTYPE lc_all="\$LC_ALL" lc_ctype="\${LC_CTYPE:-\${LANG:-C}}" LANG=C.UTF-8 \\
  WINEPREFIX='$WINEPREFIX' WINEDEBUG=-all /usr/bin/wine '$1' "\$@"
END
  chmod +x "$2"
}

# arm64_wrapper PROGRAM WRAPPER
arm64_wrapper() {
  install_packages qemu-user
  cat >"$2" <<END
#!/bin/sh
exec qemu-aarch64 -L /usr/aarch64-linux-gnu -0 sed '$1' "\$@"
END
  chmod +x "$2"
}
