name: Build

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    env:
      SEAROOM_BROWSER: /usr/bin/google-chrome
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20 }
      - run: .ci/run
      - run: npm run check-install

  desktop:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 40
    defaults:
      run: { shell: bash }
    env:
      # The installers are not signed.
      CSC_IDENTITY_AUTO_DISCOVERY: false
      # Without Electron, the smoke test would skip.
      SEAROOM_NEEDS_ELECTRON: 1
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 24 }
      - run: npm ci
      - run: npx install-electron
      - if: runner.os == 'Linux'
        # Ubuntu's default forbids the namespaces that Chromium's sandbox needs.
        run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0 && xvfb-run npx playwright test desktop
      - if: runner.os != 'Linux'
        run: npx playwright test desktop
      - run: npm run installers -- "-c.extraMetadata.homepage=$GITHUB_SERVER_URL/$GITHUB_REPOSITORY"
      - uses: actions/upload-artifact@v4
        with:
          name: searoom-${{ runner.os }}
          if-no-files-found: error
          path: |
            release/*.AppImage
            release/*.deb
            release/*.dmg
            release/*.exe
