# Ways for .ci/run to install the programs that its checks need. Each does nothing if they are there.

# need_debian PACKAGE...
need_debian() {
  [ "$(dpkg-query -W -f '${db:Status-Status}\n' "$@" 2>&1 | sort -u)" != installed ] || return 0
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=600 -o Acquire::Retries=3)
  [ "$EUID" -eq 0 ] || apt=(sudo "${apt[@]}")
  "${apt[@]}" update
  "${apt[@]}" install -y --no-install-recommends "$@"
}

# need_conda NAME SPEC...
# Installs from conda-forge into a folder of that name, and prints where its programs are. PATH is left alone, since
# such a folder may bring its own python or node:  bin=$(need_conda pyarrow pyarrow=21)
need_conda() {
  local prefix="${XDG_CACHE_HOME:-$HOME/.cache}/fe-stream/$1"
  shift
  if [ "$(cat "$prefix/.specs" 2>/dev/null)" != "$*" ]; then
    rm -rf "$prefix"
    micromamba create -y -q -p "$prefix" --override-channels -c conda-forge "$@" >&2 || return
    echo "$*" >"$prefix/.specs"
  fi
  echo "$prefix/bin"
}
