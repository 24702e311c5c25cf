# Builds the command and the wheel for each system, tries both there, and keeps them as artifacts. It publishes nothing.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    name: ${{ matrix.product }} for ${{ matrix.system.target }}
    runs-on: ${{ matrix.system.runner }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        product: [command, wheel]
        system:
          # The command needs a glibc as new as that of the system that builds it.
          - { runner: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { runner: macos-15, target: aarch64-apple-darwin }
          - { runner: windows-2025, target: x86_64-pc-windows-msvc, suffix: .exe }
    env:
      TARGET: ${{ matrix.system.target }}
      PROGRAM: tailfold${{ matrix.system.suffix }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          # The oldest that the wheel serves.
          python-version: "3.10"

      - name: Build the command
        if: matrix.product == 'command'
        env:
          # So that it runs without the Visual C++ redistributable.
          CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
        run: |
          rustup toolchain install stable --profile minimal --no-self-update --target "$TARGET"
          cargo +stable build --locked --release --target "$TARGET"
      - name: Try and pack the command
        if: matrix.product == 'command'
        run: |
          name=tailfold-$TARGET
          mkdir dist "$name"
          cp "target/$TARGET/release/$PROGRAM" README.md LICENSE-* "$name"
          python .ci/smoke.py "$GITHUB_WORKSPACE/$name/$PROGRAM"
          # An artifact does not keep the permission to execute, but an archive within it does.
          tar -czf "dist/$name.tar.gz" "$name"

      - name: Build the wheel
        if: matrix.product == 'wheel'
        uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.system.target }}
          rust-toolchain: stable
          manylinux: "2_28"
          args: --locked --release --manifest-path python/Cargo.toml --out dist
      - name: Try the wheel
        if: matrix.product == 'wheel'
        run: |
          python -m pip install dist/*.whl
          python -c "import tailfold; assert tailfold.distance('kitten', 'sitting') == 3"
          python .ci/smoke.py tailfold

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.product }}-${{ matrix.system.target }}
          path: dist
          if-no-files-found: error
