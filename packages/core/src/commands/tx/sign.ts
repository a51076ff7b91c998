import type { Context } from '../../context.js'
import { assess, saveChecked } from '../../review/standing.js'
import { keySigners } from '../../safe/signatures.js'
import { transactionRequest } from '../../safe/transaction.js'
import { signTyped } from '../../signers/signer.js'

import { done } from '../../view/layout.js'
import type { Input, Outcome } from '../declare.js'
import { examine, presentReview } from '../shared/reviewed.js'
import { resolveTransaction } from '../shared/transactions.js'
import { assertOwner, chooseWallet } from '../shared/wallets.js'
import type { sign } from './index.js'
import { progressFields, progressWords, whatNext } from './progress.js'

export async function run(context: Context, input: Input<typeof sign>): Promise<Outcome> {
  const standing = await examine(context, await resolveTransaction(context, input.tx))
  const { transaction, live, tally } = standing
  const owners = live?.safe.owners ?? transaction.snapshot?.owners
  const held = keySigners([...tally.counted, ...tally.unchecked])
  const wallet = await chooseWallet(
    context,
    standing.chain,
    owners?.filter((owner) => !held.includes(owner)),
  )
  if (live) await assertOwner(context, wallet, live.safe.owners)
  else if (owners?.includes(wallet.address) === false)
    context.ui.warn(`${wallet.name} is not among the owners that this transaction lists.`)

  await presentReview(context, standing)
  const added = []
  if (!held.includes(wallet.address)) {
    await context.ui.confirm(`Sign this as ${wallet.name}?`)
    const signature = await signTyped(context, wallet, transactionRequest(transaction, transaction.tx))
    added.push({ signer: wallet.address, signature, signedAt: new Date().toISOString() })
  }
  const after = await assess(context, standing, await saveChecked(context, standing, added))
  return {
    message: 'Transaction signed successfully',
    data: { ...progressFields(after), signer: wallet.address },
    view: [
      done(`${added.length > 0 ? 'Signed' : 'Already signed'} as ${wallet.name}: ${progressWords(after)}`),
      ...whatNext(after, true),
    ],
  }
}
