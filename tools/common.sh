# shellcheck shell=bash
# Shared by the scripts in this folder: paths, messages and Debian packages.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cache=${EBULLIO_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/ebullio}
# Debian's Python modules are visible to its own interpreter only.
python=${EBULLIO_PYTHON:-/usr/bin/python3}
jobs=$(nproc)
export root cache python jobs

say() { printf 'ebullio: %s\n' "$*" >&2; }

die() {
  say "$*"
  exit 1
}

# Installs those of the named Debian packages that are absent.
need_packages() {
  local package missing=() elevate=()
  command -v dpkg-query >/dev/null || die "this script needs Debian; elsewhere see docs/building.md"
  for package in "$@"; do
    dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  say "installing ${missing[*]}"
  if ((EUID != 0)); then
    if ! { command -v sudo >/dev/null && sudo true; }; then
      die "that needs root or sudo. Ask for: apt-get install ${missing[*]}"
    fi
    elevate=(sudo)
  fi
  "${elevate[@]}" apt-get update -qq >&2
  "${elevate[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# Downloads a Debian source package into a folder. It keeps its own apt state,
# so it needs no root and leaves the system's settings alone.
download_source() {
  local package=$1 folder=$2 mirror codename
  # shellcheck disable=SC2016 # apt expands these, not the shell
  read -r mirror codename < <(apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)' 'Identifier: Packages' |
    grep -Ev -- '-(updates|security|backports)$' | grep -w -- "$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)") ||
    die "apt knows no Debian mirror"
  mkdir -p "$folder/lists/partial" "$folder/cache"
  echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $codename main" >"$folder/sources.list"
  local options=(-qq -o "Dir::Etc::SourceList=$folder/sources.list" -o Dir::Etc::SourceParts=/dev/null
    -o "Dir::State::Lists=$folder/lists" -o "Dir::Cache=$folder/cache" -o "APT::Sandbox::User=$(id -un)")
  apt-get "${options[@]}" update >&2
  (cd "$folder" && apt-get "${options[@]}" source --download-only "$package" >&2)
}

need_libraries() {
  need_packages g++ gcc cmake ninja-build libhdf5-openmpi-dev openmpi-bin libtomlplusplus-dev catch2 libcli11-dev \
    libfmt-dev nlohmann-json3-dev libtinyobjloader-dev libudunits2-dev libtiff-dev zlib1g-dev "$@"
}

# Installs what the program needs, and configures the OpenMP build.
set_up() {
  need_libraries pybind11-dev python3-dev python3-h5py python3-matplotlib python3-skimage python3-plotly
  [[ -n ${Kokkos_ROOT:-} ]] || "$root/tools/build-kokkos" openmp
  if [[ ! -e $root/build/openmp/cmake_install.cmake ]]; then
    (cd "$root" && cmake --preset openmp -G Ninja --log-level=WARNING >&2)
  fi
}

build() { cmake --build "$root/build/openmp" --parallel "$jobs" "$@" >&2; }
