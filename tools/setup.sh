# shellcheck shell=bash
# What tools/run, tools/test and .ci/run share. Its own messages go to standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(gcc libc6-dev make cmake pkg-config libopenblas-dev liblapacke-dev
  libhdf5-openmpi-dev libgmsh-dev libyaml-dev libmuparser-dev libjansson-dev libopenmpi-dev
  openmpi-bin libmetis-dev libnetcdf-mpi-dev libsegyio-dev libsndfile1-dev libsamplerate0-dev)

# Debian 13 lacks these. The build then leaves SEG-Y out, and its tests are skipped.
sometimes_absent=" libsegyio-dev python3-segyio "

# missing_packages PACKAGE...: prints those that are not installed, but could be.
missing_packages() {
  local package
  for package in "${build_packages[@]}" "$@"; do
    if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed ]] &&
      [[ $sometimes_absent != *" $package "* || $(apt-cache show "$package" 2>/dev/null) ]]; then
      echo "$package"
    fi
  done
}

# install_packages PACKAGE...: installs those that are missing, and the ones that the build needs.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    return # not Debian: CMake will name whatever is missing
  fi
  local missing as_root=()
  mapfile -t missing < <(missing_packages "$@")
  if ((${#missing[@]} == 0)); then
    return
  fi
  echo "Installing ${missing[*]}" >&2
  if ((EUID != 0)); then
    as_root=(sudo)
  fi
  if ! { "${as_root[@]}" apt-get -qq update && mapfile -t missing < <(missing_packages "$@") &&
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 \
      install --no-install-recommends "${missing[@]}"; } >&2 </dev/null; then
    echo "Could not install them. As root, run: apt-get install ${missing[*]}" >&2
    return 1
  fi
}

# build FOLDER TARGETS [CMAKE_OPTION...]: configures if need be, and builds. Quiet unless it fails.
build() (
  folder=$root/$1
  read -ra targets <<<"$2"
  shift 2
  mkdir -p "$folder"
  exec 9>"$folder/.lock" # two commands started at once must not build over each other
  flock 9
  if [[ ! -e $folder/sipwave ]]; then
    echo "Building sipwave in $folder; the first build takes a few minutes" >&2
  fi
  if ! {
    { [[ -e $folder/cmake_install.cmake && $# == 0 ]] || cmake -S "$root" -B "$folder" "$@"; } &&
      cmake --build "$folder" --parallel "$(nproc)" --target "${targets[@]}"
  } >"$folder/build.log" 2>&1 </dev/null; then
    tail -n 40 "$folder/build.log" >&2
    echo "The build failed; $folder/build.log has all of its output" >&2
    exit 1
  fi
)

# run_tests FOLDER [CTEST_OPTION...]: also lists what was skipped. In CI, only the reasons in
# .ci/allowed-skips will do.
run_tests() {
  local folder=$root/$1 skipped
  shift
  ctest --test-dir "$folder" --parallel "$(nproc)" --output-on-failure --no-tests=error "$@"
  skipped=$(grep -as '^skipped: ' "$folder/Testing/Temporary/LastTest.log") || return 0
  echo "$skipped"
  if [[ -n ${CI:-} ]] && grep -qvFf <(grep '^[^#]' "$root/.ci/allowed-skips") <<<"$skipped"; then
    echo "A test was skipped for a reason that .ci/allowed-skips does not list" >&2
    return 1
  fi
}
