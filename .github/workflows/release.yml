# A pushed tag v* publishes a release. Started by hand, this only checks and builds, and leaves the archives as artifacts.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions: {}

defaults:
  run:
    shell: bash

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
          # Cargo can't install from a shallow clone.
          fetch-depth: 0

      - name: Install Rust
        run: |
          rust=$(sed -n 's/^rust-version = "\(.*\)"$/\1/p' Cargo.toml)
          rustup toolchain install "${rust:?}" --profile minimal --component clippy,rustfmt --no-self-update
          echo "RUSTUP_TOOLCHAIN=$rust" >> "$GITHUB_ENV"

      - name: Run every check
        run: .ci/full

  build:
    name: ${{ matrix.target }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 45
    permissions:
      contents: read
    strategy:
      fail-fast: false
      matrix:
        # Each runner can run what it builds.
        include:
          - { target: x86_64-unknown-linux-musl, runner: ubuntu-24.04 }
          - { target: aarch64-apple-darwin, runner: macos-15 }
          - { target: x86_64-apple-darwin, runner: macos-15-intel }
          - { target: x86_64-pc-windows-msvc, runner: windows-2025 }
    env:
      TARGET: ${{ matrix.target }}
      BINARY: target/${{ matrix.target }}/release/semtui${{ contains(matrix.target, 'windows') && '.exe' || '' }}
      # So that semtui.exe needs no Visual C++ redistributable.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false

      - name: Read the versions from Cargo.toml
        run: |
          version=$(sed -n 's/^version = "\(.*\)"$/\1/p' Cargo.toml)
          rust=$(sed -n 's/^rust-version = "\(.*\)"$/\1/p' Cargo.toml)
          if [[ $GITHUB_EVENT_NAME == push && $GITHUB_REF_NAME != "v$version" ]]; then
            echo "::error::The tag is $GITHUB_REF_NAME, but Cargo.toml has version $version."
            exit 1
          fi
          echo "PACKAGE=semtui-${version:?}-$TARGET" >> "$GITHUB_ENV"
          echo "RUST=${rust:?}" >> "$GITHUB_ENV"

      - name: Install Rust
        run: rustup toolchain install "$RUST" --profile minimal --target "$TARGET" --no-self-update

      - name: Install a C compiler for musl
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update -q
          sudo apt-get install -qy --no-install-recommends musl-tools

      - name: Build
        run: cargo "+$RUST" build --release --locked --target "$TARGET"

      - name: Run an example
        run: |
          printed=$("$BINARY" run --example factorial.l2)
          echo "$printed"
          grep -qw '120 : int' <<< "$printed"

      - name: Pack
        run: |
          mkdir dist "$PACKAGE"
          cp "$BINARY" README.md LICENSE-APACHE LICENSE-MIT "$PACKAGE"
          if [[ $RUNNER_OS == Windows ]]; then
            7z a "dist/$PACKAGE.zip" "$PACKAGE"
          else
            # The variable keeps macOS's tar from adding ._ files.
            COPYFILE_DISABLE=1 tar -czf "dist/$PACKAGE.tar.gz" "$PACKAGE"
          fi

      - uses: actions/upload-artifact@v7
        with:
          name: ${{ matrix.target }}
          path: dist/
          if-no-files-found: error

  publish:
    if: github.event_name == 'push'
    needs: [check, build]
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v8
        with:
          merge-multiple: true

      - name: Write the checksums
        run: sha256sum semtui-* > SHA256SUMS

      - name: Publish
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes semtui-* SHA256SUMS
