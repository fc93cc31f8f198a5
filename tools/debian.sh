#!/usr/bin/env bash
# What the tools share for taking Debian's packages into a cache folder, with no change to the system. Source it.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/halation

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Installs those of the given packages that the system lacks.
install_missing() {
  local package missing=()
  for package; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  if ((${#missing[@]})); then
    echo "Installing ${missing[*]}" >&2
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
  fi
}

# The foreign drivers and compilers are built for Debian 12's libraries.
require_bookworm() {
  if ! grep -qsx VERSION_CODENAME=bookworm /etc/os-release || [[ $(uname -m) != x86_64 ]]; then
    echo "$0 needs Debian 12 on x86-64; a container will do." >&2
    exit 1
  fi
}

# unpack NAME SUITE alone|whole PACKAGE...
# Unpacks packages of SUITE into $cache/NAME, once: alone, or whole with all that they depend on.
unpack() (
  local folder=$cache/$1 suite=$2 extent=$3
  shift 3
  [[ -d $folder ]] && return
  echo "Fetching $* of $suite" >&2
  mkdir -p "$cache"
  scratch=$(mktemp -d "$cache/fetching.XXXXXX")
  trap 'rm -rf "$scratch"' EXIT
  chmod 755 "$scratch"
  mkdir -p "$scratch"/{lists/partial,archives/partial,files}
  touch "$scratch/status"

  # The system's own mirrors, through a private list.
  local targets site
  # shellcheck disable=SC2016 # These are apt's variables.
  targets=$(apt-get indextargets --no-release-info --format '$(RELEASE) $(REPO_URI)' | sort -u)
  site=$(awk '$1 == "bookworm" { print $2; exit }' <<<"$targets")
  {
    echo "deb $site $suite main"
    if [[ $suite == bookworm ]]; then awk '$1 == "bookworm-security" { print "deb", $2, $1, "main" }' <<<"$targets"; fi
  } >"$scratch/sources.list"
  local apt=(apt-get -qq -o "Dir::Etc::SourceList=$scratch/sources.list" -o Dir::Etc::SourceParts=-
    -o "Dir::State::Lists=$scratch/lists" -o "Dir::State::Status=$scratch/status" -o "Dir::Cache=$scratch"
    -o Debug::NoLocking=1 -o "APT::Sandbox::User=$(id -un)")
  "${apt[@]}" update >&2
  if [[ $extent == whole ]]; then
    "${apt[@]}" install -y --download-only --no-install-recommends "$@" >&2
  else
    (cd "$scratch/archives" && "${apt[@]}" download "$@" >&2)
  fi
  local archive
  for archive in "$scratch"/archives/*.deb; do dpkg -x "$archive" "$scratch/files"; done
  # A folder that exists is complete.
  mv -T "$scratch/files" "$folder"
)
