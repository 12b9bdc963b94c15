# For the scripts beside it. Installs the Debian packages that it is given, if one is missing.
install_packages() {
  if ! dpkg-query -W -f '${db:Status-Status}\n' "$@" 2>&1 | { ! grep -qvx installed; }; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@"
  fi
}
