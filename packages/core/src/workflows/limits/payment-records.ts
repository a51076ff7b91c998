import { type Address, type Hex, keccak256, stringToHex } from 'viem'
import { SafeError } from '../../errors.js'
import type { StoragePort } from '../../ports/storage.js'
import { PENDING_SENDS_FOLDER, pendingSendKey, pendingSends } from '../../store/pending-sends.js'
import type { Terms } from './terms.js'

/** The record of one payment from a limit, among those of its Safe. */
export class PaymentRecord {
  readonly key: string
  private readonly ofSafe: string

  /** Neither the wallet nor the module tells payments apart, nor how a reference is typed: none can repeat one. */
  constructor(
    private readonly storage: StoragePort,
    chainId: string,
    safe: Address,
    { to, token, amount }: Terms,
    reference = '',
  ) {
    const plain = reference.normalize('NFKC').trim().replace(/\s+/g, ' ').toLowerCase()
    this.ofSafe = pendingSendKey(chainId, 'spend', safe)
    this.key = pendingSendKey(chainId, 'spend', safe, keccak256(stringToHex([to, token, amount, plain].join())))
  }

  /** The transactions that made the Safe's other payments. The chain shows no reference, so only this tells them apart. */
  async paidForOthers(): Promise<Hex[]> {
    const keys = (await this.storage.list(PENDING_SENDS_FOLDER)).map((name) => `${PENDING_SENDS_FOLDER}/${name}`)
    const paid: Hex[] = []
    for (const key of keys.filter((each) => each.startsWith(this.ofSafe) && each !== this.key)) {
      const txHash = (await pendingSends.read(this.storage, key))?.paid?.txHash
      if (txHash) paid.push(txHash)
    }
    return paid
  }

  /** Like payments have like logs, and if they are signed with one nonce and fee they are even one transaction. */
  async assertOwns(txHash: Hex): Promise<void> {
    if (!(await this.paidForOthers()).includes(txHash)) return
    throw new SafeError(
      'failure',
      `${txHash} fits this payment, but is recorded for a like one with another --reference. Whether both were paid is unknown.`,
      'Look in a block explorer, and in a wallet that was asked. Only if one is missing, pay it with a new --reference.',
    )
  }
}
