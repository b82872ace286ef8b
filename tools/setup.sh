# SPDX-License-Identifier: GPL-3.0-or-later
# Shared by the scripts in this folder. Source it.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${TFCI_BUILD_DIR:-$root/build}

build_packages=(gnuradio gnuradio-dev g++ cmake ninja-build pkg-config libboost-dev pybind11-dev
    python3-dev python3-numpy python3-click python3-tqdm python3-matplotlib
    python3-charset-normalizer python3-markdown)
test_packages=(libgtest-dev libbenchmark-dev python3-pytest python3-zmq python3-scipy xvfb xauth doxygen
    gir1.2-gtk-3.0 fonts-dejavu-core libsoapysdr-dev libitpp-dev libfec-dev tshark)
lint_packages=(clang-format clang-tidy-22 flake8 mypy)

# Installs those of the named packages that are missing. Nothing else uses sudo.
need() {
    if [[ -n ${TFCI_NO_APT:-} ]] || ! command -v apt-get >/dev/null; then
        echo "Not using apt. This needs the equivalents of: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package; do
        [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) == installed* ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing with apt: ${missing[*]}" >&2
    if ((EUID != 0)); then
        command -v sudo >/dev/null || { echo "There is no sudo; install them as root." >&2; exit 1; }
        as_root=(sudo)
    fi
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# compile FOLDER [CMAKE OPTION...]
compile() {
    local folder=$1
    shift
    [[ -f $folder/CMakeCache.txt ]] || set -- -G Ninja -DCMAKE_INSTALL_PREFIX="$folder/prefix" "$@"
    cmake -S "$root" -B "$folder" --log-level=WARNING "$@"
    cmake --build "$folder" --parallel "$(getconf _NPROCESSORS_ONLN)"
}
