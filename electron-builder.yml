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
  # Electron is its own Node, and only three.js's loaders and what they import are used.
  - '!node_modules/node{,-linux-*,-darwin-*,-bin-*,-win-*}{,/**}'
  - '!node_modules/better-sqlite3/{deps,src}/**'
  - '!node_modules/three/examples/jsm/libs/{draco,basis,rhino3dm}/**'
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
