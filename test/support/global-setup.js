export { fetchLegacyContracts as setup } from '../../scripts/legacy-contracts.js'
