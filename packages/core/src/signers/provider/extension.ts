import type { Context } from '../../context.js'
import { walletError } from '../../errors.js'
import type { Extension, ExtensionsConnection } from '../../ports/extensions.js'
import { brief } from '../../view/harmless.js'
import { bold } from '../../view/text.js'
import type { Provider } from './provider.js'

export const describeExtension = ({ name, rdns }: Extension): string => `${brief(name, 60)} (${brief(rdns, 100)})`

function connectionOf({ extensions, held, signal, ui }: Context): Promise<ExtensionsConnection> {
  if (!extensions)
    throw walletError('Extension wallets cannot be reached from here.', 'Use the installed program, or the page.')
  held.extensions ??= extensions.open(signal, (link) =>
    ui.alert([bold('Open this link in the browser that has your wallet, and keep its tab open:'), link]),
  )
  return held.extensions
}

/** Never empty. */
export async function listExtensions(context: Context): Promise<Extension[]> {
  const found = await context.ui.progress('Looking for your wallet', async () => (await connectionOf(context)).list())
  if (found.length > 0) return found
  throw walletError(
    'This browser has no wallet extension.',
    'Use the browser and profile that have your wallet, and let it run on this site. Private windows often have none.',
  )
}

/** Names are the extensions' own claims, so of several none is picked without the user. */
export async function pickExtension({ ui }: Context, found: readonly Extension[], hint: string): Promise<Extension> {
  const [first, second] = found
  if (first && !second) return first
  if (!ui.canAsk) throw walletError('This browser has several wallets.', hint, found.map(describeExtension))
  const choices = found.map(({ id, name, rdns }) => ({ value: id, label: name, hint: rdns }))
  const chosen = await ui.select({ message: 'Which wallet?', choices })
  return found.find(({ id }) => id === chosen) as Extension
}

/** The one that was connected. Another may stand in, as in another browser: its account and signature are checked. */
export async function findExtension(context: Context, rdns: string): Promise<Extension> {
  const found = await listExtensions(context)
  const same = found.filter((extension) => extension.rdns === rdns)
  if (same.length === 0) context.ui.warn(`${brief(rdns, 100)}, which was connected, is not in this browser.`)
  const hint = 'Run this on a terminal to choose one, or turn the others off.'
  return pickExtension(context, same.length > 0 ? same : found, hint)
}

export const extensionProvider = (context: Context, { id, name }: Extension): Provider => ({
  kind: 'extension',
  label: brief(name, 60),
  request: async (method, params) => (await connectionOf(context)).request(id, method, params),
})
