#!/bin/sh
# Install ngspice, or Python's venv module, with the system's package manager if it is missing.
# Without the right to do so, print the one command that does.
set -eu

case $1 in
    venv)
        "${PYTHON:-python3}" -c 'import ensurepip' 2>/dev/null && exit 0
        package=python3-venv
        ;;
    ngspice)
        command -v "${PIXELSPICE_NGSPICE:-ngspice}" >/dev/null && exit 0
        package=ngspice
        ;;
    *)
        command -v "$1" >/dev/null && exit 0
        package=$1
        ;;
esac

needs_root=yes
if command -v apt-get >/dev/null; then
    install="apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $package"
elif command -v dnf >/dev/null; then
    install="dnf install -y $package"
elif command -v zypper >/dev/null; then
    install="zypper --non-interactive install $package"
elif command -v pacman >/dev/null; then
    install="pacman -S --noconfirm $package"
elif command -v apk >/dev/null; then
    install="apk add $package"
elif command -v brew >/dev/null; then
    install="brew install $package"
    needs_root=no
else
    echo "$package is missing, and no known package manager is here. Install it, then run this again." >&2
    exit 1
fi

if [ $needs_root = no ] || [ "$(id -u)" = 0 ]; then
    echo "$package is missing. Installing it with: $install"
    sh -c "$install"
elif sudo -n true 2>/dev/null; then
    echo "$package is missing. Installing it with: sudo sh -c '$install'"
    sudo -n sh -c "$install"
else
    echo "$package is missing, and installing it needs root. Run this, then run make again:" >&2
    echo "    sudo sh -c '$install'" >&2
    exit 1
fi
