import { readPinned } from './pinned-packages.js'

export { fetchPinnedPackages as fetchLegacyContracts } from './pinned-packages.js'

export const legacyArtifact = (version, name) =>
  JSON.parse(readPinned(`@gnosis.pm/safe-contracts@${version}`, `build/contracts/${name}.json`))
