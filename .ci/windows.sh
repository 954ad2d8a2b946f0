# The steps of `.ci/run windows`, which reads this file: a Windows Python under Wine, and the tests in it.
# MULTISECTOR_WINDOWS names a folder in which to keep that Python for the next run.

require_windows_tools() {
    local missing=0
    if ! command -v wine > /dev/null || ! command -v x86_64-w64-mingw32-gcc > /dev/null; then
        echo "This needs Wine and a C compiler for Windows. On Debian, install them with:" >&2
        echo "  apt-get install --no-install-recommends wine wine64 gcc-mingw-w64-x86-64-win32" >&2
        missing=1
    fi
    if [ ! -f "$home/python/ready" ] && ! command -v micromamba > /dev/null; then
        echo "This needs micromamba on PATH, to fetch a Windows Python from conda-forge." >&2
        missing=1
    fi
    [ "$missing" = 0 ] || exit 2
}

provide_wine() {
    [ -f "$WINEPREFIX/ready" ] && return
    wine winecfg -v win10 < /dev/null > "$scratch/wine.log" 2>&1 || { cat "$scratch/wine.log" >&2; exit 1; }
    # Programs written in Rust, such as POUNCE, draw random numbers from a library that Wine 8 lacks.
    local library="$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll"
    [ -f "$library" ] || x86_64-w64-mingw32-gcc -shared -x c -o "$library" - -ladvapi32 << 'END'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return RtlGenRandom(data, size); }
END
    touch "$WINEPREFIX/ready"
}

provide_python() {
    [ -f "$home/python/ready" ] && return
    rm -rf "$home/python"
    # Python 3.12 asks Windows's management service for the platform, and crashes in Wine 8's.
    micromamba create --quiet --yes --prefix "$home/python" --override-channels --channel conda-forge \
        --platform win-64 python=3.11
    rm -rf "$home/python/lib"  # pip for Linux, in a folder that Windows cannot tell from Lib
    # Windows's clock ticks 64 times a second. Dask waits to see it stand still, which Wine's never does.
    echo "import time; time.time = lambda now=time.time: now() * 64 // 1 / 64" \
        > "$home/python/Lib/site-packages/clock.pth"
    touch "$home/python/ready"
}

# The wheels for Windows, installed from outside, and again whenever pyproject.toml has changed.
provide_packages() {
    local packages="$home/python/Lib/site-packages"
    cmp --silent pyproject.toml "$home/python/pyproject.toml" && return
    command -v uv > /dev/null || with_uv
    uv pip install --quiet --python python3 --target "$packages" --python-platform x86_64-pc-windows-msvc \
        --python-version 3.11 --only-binary :all: --requirements pyproject.toml --extra test
    cp pyproject.toml "$home/python/pyproject.toml"
}

windows_path() {
    local path
    path="$(realpath --canonicalize-missing "$1")"
    echo "Z:${path//\//\\}"
}

# Wine's Python takes neither a file nor a terminal of Linux for its standard streams, so it gets pipes.
windows_python() {
    wine cmd /c exit < /dev/null > /dev/null 2>&1  # starts Wine's services, which would hold the pipe open
    wine "$home/python/python.exe" "$@" < /dev/null 2>&1 | cat
}

test_on_windows() {
    local home
    home="$(realpath --canonicalize-missing "${MULTISECTOR_WINDOWS:-$scratch/windows}")"
    require_windows_tools
    mkdir -p "$home"
    export WINEPREFIX="$home/wine" WINEARCH=win64 WINEDEBUG=-all
    export WINEDLLOVERRIDES="winedbg.exe,mscoree,mshtml=d"  # no dialogue may wait for an answer
    provide_wine
    provide_python
    provide_packages

    WINEDLLOVERRIDES+=";ucrtbase=n,b"  # Microsoft's C library, which comes with this Python
    WINEPATH="$(windows_path "$home/python");$(windows_path "$home/python/Library/bin")"
    WINEPATH+=";$(windows_path "$home/python/Lib/site-packages/pounce/bin")"  # pip would put it in Scripts
    PYTHONPATH="$(windows_path .)"
    MULTISECTOR_DATA="$(windows_path "${MULTISECTOR_DATA:-$scratch/none}")"
    export WINEPATH PYTHONPATH MULTISECTOR_DATA
    export LC_ALL=C.UTF-8  # which Wine turns into code page 1252, as in Western Europe
    unset PYTHONUTF8 PYTHONIOENCODING TMPDIR
    wine --version
    windows_python -m pytest -o cache_dir="$(windows_path "$home/pytest")" "$@"
}
