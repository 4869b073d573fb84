# shellcheck shell=bash
# What the scripts share: installing packages and building. Sourced, not run.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
jobs=$(nproc)

fail() {
    echo "${0##*/}: $*" >&2
    exit 1
}

# packages_for PURPOSE...: their lines of packages.txt, one package a line.
packages_for() {
    local purpose
    for purpose; do
        sed -n "s/^$purpose //p" "$root/scripts/packages.txt"
    done | tr ' ' '\n' | sort -u
}

# install_packages PURPOSE...: installs those that are missing. On a system without apt it does
# nothing, and CMake names what it cannot find.
install_packages() {
    command -v apt-get >/dev/null || return 0
    local missing
    mapfile -t missing < <(comm -23 <(packages_for "$@") <(installed_packages))
    ((${#missing[@]})) || return 0

    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
    if ((EUID != 0)); then
        command -v sudo >/dev/null || fail "as root, run: apt-get install ${missing[*]}"
        apt=(sudo "${apt[@]}")
    fi
    echo "Installing ${missing[*]}" >&2
    # One unreachable third-party source fails the update, though Debian's own lists arrive.
    "${apt[@]}" update </dev/null >&2 || true
    "${apt[@]}" install -y --no-install-recommends --no-remove "${missing[@]}" </dev/null >&2 ||
        fail "could not install: ${missing[*]}"
}

# The names of installed packages, and the names that they stand in for.
installed_packages() {
    dpkg-query -W -f '${db:Status-Abbrev}${Package}, ${Provides}\n' |
        sed -n 's/ ([^)]*)//g; s/^.i //p' | tr -s ', ' '\n' | sort -u
}

# quietly COMMAND...: shows its output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1 </dev/null) && return
    printf '%s\n' "$output" >&2
    fail "failed: $*"
}

# configure FOLDER [CMAKE OPTION...]
configure() {
    quietly cmake -S "$root" -B "$root/$1" "${@:2}"
}

# build FOLDER [TARGET...]
build() {
    local targets=("${@:2}")
    quietly cmake --build "$root/$1" --parallel "$jobs" --target "${targets[@]:-all}"
}
