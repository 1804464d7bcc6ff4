#!/bin/bash
# consume.sh installed|deb|pip|fetched|built SOURCE BUILD: uses the package as another project would, outside the
# checkout.
set -euo pipefail
route=$1 source=$2 build=$3
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
  echo "FAILED: $*"
  exit 1
}

configure_consumer() {
  cp -r "$source/tests/package/consumer" .
  cmake -S consumer -B built "$@"
  ctest --test-dir built -N | sed -n 's/^ *Test *#[0-9]*: //p' > tests
  printf '%s\n' solver ratecheck:claims/descent ratecheck:claims/more/too-good | diff - tests ||
    fail "the consumer should have its own tests, and only those"
  [ -z "$(find built -name '*_tests*')" ] || fail "our tests were added"
}

build_and_test_consumer() {
  configure_consumer "$@"
  cmake --build built --parallel 2
  ctest --test-dir built --output-on-failure
  sed -i '/^expect/d' consumer/claims/more/too-good.toml
  ! ctest --test-dir built -R too-good > /dev/null 2>&1 || fail "a false claim passed"
}

# use_python_package PYTHON FOLDER: the package must be the one below that folder, and find the program on the PATH.
use_python_package() {
  cp "$source/tests/package/consumer/solver.py" .
  env -u RATECHECK "$1" -B solver.py "$2"
}

case $route in
  installed)
    cmake --install "$build" --prefix first > /dev/null
    mv first "moved prefix"
    ! grep -rlF "$source/" "moved prefix" --include='*.cmake' || fail "the package names the checkout"
    "moved prefix/bin/ratecheck" check --help | grep -oE -- '--[a-z-]+' | grep -v -- --help > flags
    while read -r flag; do
      grep -qF -- "${flag//-/\\-}" "moved prefix/share/man/man1/ratecheck.1" || fail "the man page lacks $flag"
    done < flags
    build_and_test_consumer -DCMAKE_PREFIX_PATH="$scratch/moved prefix" -DCMAKE_CXX_FLAGS="${BUILT_WITH:-}"
    ;;
  deb)
    cpack --config "$build/CPackConfig.cmake" -B "$scratch"
    dpkg-deb --extract ratecheck_*.deb root
    root/usr/bin/ratecheck check gd-convex --trials 2 --restarts 0 --no-proofs
    dpkg-deb --field ratecheck_*.deb Depends | tr ',|' '\n\n' | awk '{print $1}' > depends
    grep -qx libc6 depends || fail "the shared libraries are not among the dependencies"
    # Every library that the package links by its path has to come with a dependency.
    grep -rhoE '/usr/lib[^;"]*\.(so|a)' root/usr/lib --include='*.cmake' | sort -u > libraries
    [ -s libraries ] || fail "no libraries are named"
    while read -r library; do
      owner=$(dpkg-query --search "$library" 2> /dev/null | cut -d: -f1) || continue  # one of several alternatives
      grep -qx "$owner" depends || fail "$library comes from $owner, which is not a dependency"
    done < libraries
    grep -qx python3-numpy depends || fail "NumPy is not a dependency"
    packages=usr/lib/python3/dist-packages
    "$PYTHON" -I -c "import sys; sys.exit('/$packages' not in sys.path)" || fail "Python does not look in /$packages"
    PATH=$scratch/root/usr/bin:$PATH PYTHONPATH=root/$packages use_python_package "$PYTHON" "root/$packages"
    ;;
  pip)
    mkdir -p checkout/src
    cp -r "$source/src/python" checkout/src
    git -C checkout init -q
    git -C checkout add .
    git -C checkout -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit -qm snapshot
    unset PYTHONPATH
    (cd checkout/src/python && "$PYTHON" -B -c "import sys, build_backend as b; b.build_sdist(sys.argv[1])" "$scratch")
    install_and_use() {
      "$PYTHON" -m venv --clear --without-pip --system-site-packages environment
      environment/bin/python -m pip --isolated install --quiet --no-index --no-cache-dir "${@:2}"
      PATH=$build:$PATH use_python_package environment/bin/python "$1"
    }
    install_and_use environment ./checkout/src/python
    install_and_use environment "git+file://$scratch/checkout#subdirectory=src/python"
    install_and_use environment ratecheck-*.tar.gz
    install_and_use checkout --editable checkout/src/python
    installed=$(environment/bin/python -c "import importlib.metadata as m; print(m.version('ratecheck'))")
    [ "ratecheck $installed" = "$("$build/ratecheck" --version)" ] || fail "the package's version is $installed"
    ;;
  fetched | built)
    # A repository of the files as they are now, committed or not.
    mkdir repository
    cp -r "$source"/{CMakeLists.txt,include,properties,src,tests} repository
    (cd repository && git init -q && git add . &&
      git -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit -qm snapshot)
    fetch=(-DRATECHECK_URL="file://$scratch/repository" -DRATECHECK_TAG="$(git -C repository rev-parse HEAD)")
    if [ "$route" = built ]; then
      build_and_test_consumer "${fetch[@]}"
    else
      configure_consumer "${fetch[@]}" -G "Unix Makefiles"
      cmake --build built --target solver.o ratecheck_base
    fi
    ;;
  *) fail "unknown route $route" ;;
esac
