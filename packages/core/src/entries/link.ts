// `@safe-cli/core/link`: what the page needs to guide someone through a link.
export { isSandbox, SANDBOX_WALLETS } from '../store/sandbox.js'
export { walletsRecord } from '../store/wallets.js'
export { paintQr } from '../view/qr.js'
