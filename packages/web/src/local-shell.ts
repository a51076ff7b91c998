import { type Platform, runCommand } from '@safe-cli/core'
import { listChains, runShell, shellWord } from '@safe-cli/core/shell'
import { openDatabase } from '@safe-cli/platform-adapters/database'
import { browserFetch } from '@safe-cli/platform-adapters/fetch/browser'
import { createWorkspace } from '@safe-cli/platform-adapters/files/browser'
import { lazyPort } from '@safe-cli/platform-adapters/lazy'
import { createBrowserStorage } from '@safe-cli/platform-adapters/storage/browser'
import { createXtermTerminal } from '@safe-cli/platform-adapters/terminal/browser'
import { copy } from './keys.js'
import { type Action, notify, notifyOfError } from './notices.js'
import type { Tab } from './tab.js'

const database = openDatabase('safe-cli')
const workspace = createWorkspace(database)

const shared: Omit<Platform, 'terminal'> = {
  storage: createBrowserStorage(database),
  files: workspace,
  crypto: lazyPort(async () => (await import('@safe-cli/platform-adapters/crypto/browser')).browserCrypto),
  prompts: lazyPort(async () => (await import('@safe-cli/platform-adapters/prompts/browser')).browserPrompts),
  ledger: lazyPort(async () => (await import('@safe-cli/platform-adapters/ledger/browser')).browserLedger),
  extensions: lazyPort(async () => (await import('@safe-cli/platform-adapters/extensions/browser')).browserExtensions),
  images: lazyPort(async () => (await import('@safe-cli/platform-adapters/images/browser')).browserImages),
  notifications: lazyPort(
    async () => (await import('@safe-cli/platform-adapters/notifications/browser')).browserNotifications,
  ),
  fetch: browserFetch,
  env: {},
}

export const runLocalShell = ({ xterm, panel, marks, closing }: Tab): Promise<void> =>
  runShell({ ...shared, panel, terminal: createXtermTerminal(xterm) }, runCommand, {
    signal: closing.signal,
    account: marks.account,
  })

/** A link on the screen may be a token's name, so only those to a configured explorer open. */
export async function followLink(url: string): Promise<void> {
  const chains = await listChains(shared.storage).catch(() => [])
  if (chains.some(({ explorer }) => explorer && url.startsWith(`${explorer.replace(/\/+$/, '')}/`)))
    window.open(url, '_blank', 'noopener')
  else
    notify('link', 'That link is not to a block explorer of yours, so it was not opened.', ['Copy it', () => copy(url)])
}

/** A share link becomes a file, and that file's review. Nothing in the link is ever typed, so it can run nothing else. */
export async function openSharedLink(freeTab: () => Promise<Tab>): Promise<void> {
  const fragment = location.hash
  if (!/^#(tx|sig)=/.test(fragment)) return
  history.replaceState(null, '', location.pathname)
  try {
    const [name] = await workspace.add([new File([fragment], 'shared.link')])
    ;(await freeTab()).type(`tx review ${name}`, { enter: true })
  } catch (error) {
    notifyOfError('files', error)
  }
}

export function acceptDrops(current: () => Tab): void {
  const highlight = (on: boolean) => (event: DragEvent) => {
    event.preventDefault()
    document.body.classList.toggle('dropping', on)
  }
  document.addEventListener('dragover', highlight(true))
  document.addEventListener('dragleave', highlight(false))
  document.addEventListener('drop', async (event) => {
    highlight(false)(event)
    try {
      const names = await workspace.add([...(event.dataTransfer?.files ?? [])])
      const offer: Action = [
        'Import as a transaction',
        () => current().type(`tx import ${names.map(shellWord).join(' ')}`, { enter: true }),
      ]
      if (names.length > 0) notify('files', `Added ${names.join(', ')} to the workspace.`, offer)
    } catch (error) {
      notifyOfError('files', error)
    }
  })
}
