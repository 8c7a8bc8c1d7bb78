appId: org.searoom.station
productName: Searoom
directories:
  output: release
  buildResources: electron/resources
files:
  - package.json
  - LICENSE
  - dist/**
  - missions/**
  - '!dist/**/*.d.ts'
  # Electron is its own Node.
  - '!node_modules/node{,-linux-*,-darwin-*,-bin-*,-win-*}{,/**}'
  - '!node_modules/better-sqlite3/{deps,src}/**'
  # electron-builder leaves out every "examples" folder, and three.js keeps its loaders in one.
  - from: node_modules/three/examples/jsm/loaders
    to: node_modules/three/examples/jsm/loaders
# Workers and the native module load from real files, and so must all that they import.
asarUnpack:
  - package.json
  - dist/core/**
  - dist/renderer/**
  - missions/**
  - node_modules/**
# better-sqlite3 ships one N-API binary for each platform.
npmRebuild: false
electronFuses:
  runAsNode: false
  enableCookieEncryption: true
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  grantFileProtocolExtraPrivileges: false
  resetAdHocDarwinSignature: true
publish: null
linux:
  target: [AppImage, deb]
  category: Science
  maintainer: The Searoom maintainers
  executableName: searoom-desktop
mac:
  target: dmg
  category: public.app-category.utilities
  extendInfo:
    NSLocalNetworkUsageDescription: Searoom talks to your vehicle over the local network.
win:
  target: nsis
nsis:
  oneClick: false
  allowToChangeInstallationDirectory: true
