# shellcheck shell=bash
# Sourced by every script: goes to the top of the repository and installs what is missing.
#   FLOQSCAN_BUILD        the build folder (default: build)
#   FLOQSCAN_CMAKE_FLAGS  more options for cmake, such as -DFLOQSCAN_WERROR=ON
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
build=${FLOQSCAN_BUILD:-build}
[[ $build == /* ]] || build=$PWD/$build

missing_packages() {
    local package
    for package in "$@"; do
        # One line for each architecture that dpkg knows the package in.
        [[ $(dpkg-query -W -f '${db:Status-Abbrev}\n' "$package" 2>/dev/null) == *ii* ]] ||
            echo "$package"
    done
}

apt_get() {
    local sudo=()
    ((EUID == 0)) || sudo=(sudo)
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 "$@"
}

# need PACKAGE...: the names are Debian's.
need() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        echo "This needs your system's equivalents of these Debian packages: $*" >&2
        return
    fi
    local missing
    mapfile -t missing < <(missing_packages "$@")
    ((${#missing[@]})) || return 0
    echo "Installing ${missing[*]}" >&2
    # One unreachable source fails the update, yet the others may well have the packages.
    apt_get update || true
    apt_get install -y --no-install-recommends "${missing[@]}" || {
        echo "Could not install them. As root, run: apt-get install ${missing[*]}" >&2
        exit 1
    }
}

# need_python FILE: makes .venv hold the requirements in FILE, and puts it first in PATH.
need_python() {
    need python3 python3-venv
    .venv/bin/python -m pip --version >/dev/null 2>&1 || python3 -m venv --clear .venv
    export PATH=$PWD/.venv/bin:$PATH
    local wanted=$1
    if python -c 'import sys; sys.exit(sys.version_info >= (3, 11))'; then
        echo "The pinned versions need Python 3.11; taking those that suit this one." >&2
        wanted=.venv/unpinned.txt
        sed 's/==.*//' "$1" >"$wanted"
    fi
    python -m pip install --quiet --disable-pip-version-check -r "$wanted"
}

# configure FOLDER [CMAKE OPTION...]
configure() {
    need gcc libc6-dev make cmake pkg-config ocl-icd-opencl-dev opencl-c-headers pocl-opencl-icd \
        libhdf5-dev libyaml-dev libcairo2-dev libclblast1 zlib1g-dev fonts-dejavu-core
    local flags
    read -ra flags <<<"${FLOQSCAN_CMAKE_FLAGS:-}"
    cmake -S . -B "$1" --log-level=WARNING ${flags[@]+"${flags[@]}"} "${@:2}"
}

# compile FOLDER [CMAKE OPTION...]
compile() {
    configure "$@"
    cmake --build "$1" --parallel "$(cores)"
}

# compile_with_tests FOLDER [CMAKE OPTION...]: also readies pytest, and points it at that build.
compile_with_tests() {
    need libcmocka-dev locales netcdf-bin
    need_python requirements-test.txt
    compile "$@" -DFLOQSCAN_TESTS=ON
    export FLOQSCAN=$1/floqscan
}

# run_c_tests FOLDER
run_c_tests() {
    (cd "$1" && ctest --output-on-failure --parallel "$(cores)")
}

cores() {
    nproc 2>/dev/null || getconf _NPROCESSORS_ONLN
}
