// EIP-6963: each wallet announces itself as the page loads, and again whenever it is asked.
import type { Extension } from '@safe-cli/core'
import { fieldOf, textOf } from './outside-values.js'

const MOST_WALLETS = 20
const LONGEST_NAME = 60
const LONGEST_ID = 100
/** For those that answer in a later task, or by way of their content script. */
const ANSWER_MS = 150

interface Provider {
  request(request: { method: string; params: readonly unknown[] }): unknown
}

export interface Wallet {
  extension: Extension
  provider: Provider
}

const announced: (Wallet & { uuid?: string })[] = []

const isProvider = (value: unknown): value is Provider => typeof fieldOf(value, 'request') === 'function'

function noteAnnouncement(event: Event): void {
  const detail = fieldOf(event, 'detail')
  const provider = fieldOf(detail, 'provider')
  if (!isProvider(provider) || announced.length >= MOST_WALLETS) return
  const info = fieldOf(detail, 'info')
  const uuid = textOf(fieldOf(info, 'uuid'), LONGEST_ID)
  const name = textOf(fieldOf(info, 'name'), LONGEST_NAME) ?? 'Unnamed wallet'
  const rdns = textOf(fieldOf(info, 'rdns'), LONGEST_ID) ?? 'unknown'
  // A repeat may come with a new uuid or a new provider. Two that share only a name are both listed, so neither hides the other.
  const isRepeat = announced.some(
    (known) =>
      known.extension.name === name &&
      known.extension.rdns === rdns &&
      (known.provider === provider || (uuid !== undefined && known.uuid === uuid)),
  )
  if (!isRepeat) announced.push({ extension: { id: `${announced.length + 1}`, name, rdns }, provider, uuid })
}

/** Older wallets, and the browsers inside mobile ones, only set this global. */
function injectedWallet(): Wallet[] {
  const provider = fieldOf(window, 'ethereum')
  const extension = { id: 'injected', name: 'Browser wallet', rdns: 'window.ethereum' }
  return isProvider(provider) ? [{ extension, provider }] : []
}

/** While no wallet has announced itself, this goes on asking for up to `patienceMs`. */
export async function findWallets(patienceMs: number): Promise<Wallet[]> {
  // It stays for the page's life. Adding it again does nothing.
  window.addEventListener('eip6963:announceProvider', noteAnnouncement)
  const deadline = performance.now() + patienceMs
  do {
    window.dispatchEvent(new Event('eip6963:requestProvider'))
    await new Promise((resolve) => setTimeout(resolve, ANSWER_MS))
  } while (announced.length === 0 && performance.now() < deadline)
  return announced.length > 0 ? [...announced] : injectedWallet()
}
