#!/bin/sh
# install-alone.sh LANGUAGE PACKAGE: outside the checkout, installs the source package, and then the repository's last
# commit from a git URL. Each must run the first example of the language's page.
set -eu

language=$1
package=$2
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
"$checkout/ffi-tests/code-blocks.sh" "$language" "$checkout/docs/$language.md" 1 >example

# A repository of its own, since Julia cannot clone a checkout whose last commit is on no branch.
url=file://$work/repository
git init --quiet --initial-branch=main repository
git -C "$checkout" archive HEAD | tar -C repository -x
git -C repository add --all --force
git -C repository -c user.name=test -c user.email=test@lowbound.invalid -c commit.gpgsign=false commit --quiet -m test

# A copy reuses the compiled dependencies. Optimising the crate six more times would take minutes, and every build
# finds this configuration, since it runs in a temporary folder.
mkdir target .cargo
tar -C "$CARGO_TARGET_DIR" --format=posix --exclude='*lowbound*' -c release | tar -C target -x
printf '[profile.release.package.lowbound]\nopt-level = 0\n' >.cargo/config.toml
export CARGO_TARGET_DIR="$work/target" TMPDIR="$work"

python_from() {
    [ -d venv ] || "$PYTHON" -m venv venv
    venv/bin/python -m pip uninstall -qq --yes lowbound
    venv/bin/python -m pip install -q --no-cache-dir "$1"
    venv/bin/python example
}

r_from() {
    rm -rf library && mkdir library
    R_LIBS=$work/library Rscript -e "$1"
    R_LIBS=$work/library Rscript -e 'stopifnot(dir.exists("library/lowbound")); source("example", print.eval = TRUE)'
}

# An empty registry keeps Pkg off the network.
julia_from() {
    rm -rf depot && mkdir -p depot/registries/Empty
    printf 'name = "Empty"\nuuid = "00000000-0000-4000-8000-000000000000"\n[packages]\n' \
        >depot/registries/Empty/Registry.toml
    JULIA_DEPOT_PATH=$work/depot: JULIA_PKG_SERVER= "$JULIA" --startup-file=no -e "import Pkg; $1; include(\"example\")"
}

case $language in
python)
    python_from "$package"
    python_from "git+$url#subdirectory=bindings/python"
    ;;
r)
    r_from "install.packages('$package', repos = NULL, quiet = TRUE)"
    r_from "remotes::install_git('$url', subdir = 'bindings/R', dependencies = FALSE, quiet = TRUE)"
    ;;
julia)
    tar -xzf "$package"
    julia_from 'Pkg.develop(path="Lowbound"); Pkg.build("Lowbound")'
    julia_from "Pkg.add(url=\"$url\", subdir=\"bindings/julia\")"
    ;;
esac
echo "ok      the $language package installs from its archive and from a git URL"
