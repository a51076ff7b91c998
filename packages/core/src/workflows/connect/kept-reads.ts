/** ethers keeps the answer to a read for 250 ms, which on a real chain is less than any transaction takes. */
const KEPT_MS = 300
const KEPT_METHODS = /^eth_get(Balance|Code|StorageAt|Logs)$/

/** Keeps a script from going on after a send while its library would still give it a value from before. */
export class KeptReads {
  private keptUntil = 0

  note(method: string, params: readonly unknown[]): void {
    // What is read at a numbered block, as Forge reads, stays true.
    const isOfNewest = method === 'eth_getLogs' || params.includes('latest') || params.includes('pending')
    if (isOfNewest && KEPT_METHODS.test(method)) this.keptUntil = Date.now() + KEPT_MS
  }

  async expired(): Promise<void> {
    const left = Math.min(this.keptUntil - Date.now(), KEPT_MS)
    if (left > 0) await new Promise<void>((resolve) => setTimeout(resolve, left))
  }
}
