import type { StoragePort } from '@safe-cli/core'
import { listChains } from '@safe-cli/core/shell'

/** A link on the screen may be a token's name, so only those to a configured explorer are to be opened. */
export async function isExplorerLink(storage: StoragePort, url: string): Promise<boolean> {
  const chains = await listChains(storage).catch(() => [])
  return chains.some(({ explorer }) => explorer && url.startsWith(`${explorer.replace(/\/+$/, '')}/`))
}
