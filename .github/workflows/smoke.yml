# The smoke suite on the platforms that the other tests can only emulate. docs/platforms.md says what has been run.
name: smoke

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

jobs:
  native:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, macos-15-intel, windows-latest, windows-11-arm]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - name: Name Microsoft's headers and libraries in INCLUDE and LIB
        if: runner.os == 'Windows'
        uses: ilammy/msvc-dev-cmd@v1
        with:
          arch: ${{ runner.arch == 'ARM64' && 'arm64' || 'x64' }}
      - run: npm ci
      - run: npm run test:smoke

  alpine:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, ubuntu-24.04-arm]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      # An action can't run inside an Alpine container on arm64, so the container is started by hand.
      - run: >
          docker run --rm -v "$PWD:/src" -w /src node:22-alpine
          sh -c 'apk add --no-cache build-base python3 && npm ci && npm run test:smoke'
