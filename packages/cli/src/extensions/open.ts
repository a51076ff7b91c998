import type { ExtensionsConnection } from '@safe-cli/core'
import { cancelled, walletError } from '@safe-cli/core/adapter'
import { readPage } from '../page-server.js'
import { serveOnce } from './one-time-server.js'
import { relayOver } from './relay.js'

/** Fixed, because a wallet remembers a grant by origin. Not that of `safe web`, whose origin stores keys. */
const USUAL_PORT = 17235
const PAGE_WAIT_MS = 5 * 60_000

const notOpened = () =>
  walletError(
    'The link was not opened within five minutes.',
    'Run the command again, and open its link in the browser that has your wallet. Over SSH, forward its port with `ssh -L`.',
  )

function untilOpened<T>(page: Promise<T>, signal: AbortSignal): Promise<T> {
  const finished = new AbortController()
  let timer: NodeJS.Timeout | undefined
  return new Promise<T>((resolve, reject) => {
    if (signal.aborted) reject(cancelled())
    signal.addEventListener('abort', () => reject(cancelled()), { signal: finished.signal })
    timer = setTimeout(() => reject(notOpened()), PAGE_WAIT_MS)
    void page.then(resolve)
  }).finally(() => {
    clearTimeout(timer)
    finished.abort()
  })
}

/** The wallets in the user's browser, reached through a page on loopback that is served for one command. */
export async function openWalletPage(
  signal: AbortSignal,
  showLink: (url: string) => void,
  { files, port } = { files: readPage('wallet-page'), port: USUAL_PORT },
): Promise<ExtensionsConnection> {
  if (signal.aborted) throw cancelled()
  const server = await serveOnce(files, port)
  try {
    showLink(server.link)
    return { ...(await untilOpened(server.page.then(relayOver), signal)), close: server.close }
  } catch (error) {
    await server.close()
    throw error
  }
}
