// `@safe-cli/core/adapter`: what this repository's adapters and servers need beyond the ports' types.
export {
  badInput,
  cancelled,
  configError,
  hasCode,
  messageOf,
  networkError,
  quote,
  SafeError,
  storageError,
  unlessThrows,
  walletError,
} from '../errors.js'
export { assertKnownKeys } from '../library/known-keys.js'
export { sendHttp } from '../network/http.js'
export type { FetchInit, FetchResponse } from '../ports/fetch.js'
export { MAX_PIXELS } from '../ports/images.js'
export { brief, harmless, toJson } from '../view/harmless.js'
