import type { CommandOutcome } from '@safe-cli/core'
import { runShell } from '@safe-cli/core/shell'
import { createXtermTerminal } from '@safe-cli/platform-adapters/terminal/browser'
import { COPY_BY_HAND, fieldToCopy, tryToCopy } from './clipboard.js'
import { isExplorerLink } from './explorer-link.js'
import { notify } from './notices.js'
import { pagePlatform } from './page-platform.js'
import { isShareLink } from './share-links.js'
import { ShellDriver } from './shell-driver.js'
import type { Tab } from './tab.js'

/** A tab whose shell runs in this page. */
export interface LocalShell {
  tab: Tab
  driver: ShellDriver
  ended: Promise<void>
}

/** Gives a shell that is at its prompt. With `unguided`, it is one that has no guide yet. */
export type FreeShell = (options?: { unguided: boolean }) => Promise<LocalShell>

/** What `tx share` has printed since the page was loaded. */
const ownLinks = new Set<string>()

function noteOwnLink({ command, result }: CommandOutcome): void {
  if (command === 'tx share' && typeof result.link === 'string') ownLinks.add(result.link)
}

export function startLocalShell(tab: Tab): LocalShell {
  const { xterm, panel, marks, closing } = tab
  const driver = new ShellDriver(xterm, noteOwnLink)
  const ended = runShell({ ...pagePlatform, panel, terminal: createXtermTerminal(xterm) }, driver.runCommand, {
    signal: closing.signal,
    account: marks.account,
  })
  return { tab, driver, ended }
}

async function copyLink(url: string): Promise<void> {
  if (await tryToCopy(url)) notify('link', `Copied the whole link: ${url.length} characters.`)
  else notify('link', COPY_BY_HAND).firstElementChild?.append(fieldToCopy(url))
}

/** A link on the screen may be a token's name, so only those to a configured explorer open, and only ours are copied. */
export async function followLink(url: string): Promise<void> {
  if (ownLinks.has(url)) return copyLink(url)
  if (await isExplorerLink(pagePlatform.storage, url)) {
    window.open(url, '_blank', 'noopener')
    return
  }
  const text = isShareLink(url)
    ? 'That is a share link.'
    : 'That link is not to a block explorer of yours, so it was not opened.'
  notify('link', text, ['Copy it', () => copyLink(url)])
}
