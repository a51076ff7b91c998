import { bind, declare } from '../../command-line/declare.js'
import { account, FILE_SAFE_OPTIONS, NONCE_OPTIONS, onChain, REVIEW_OPTIONS } from '../../command-line/parameters.js'

const { safeVersion } = FILE_SAFE_OPTIONS

export const show = declare({
  name: 'draft show',
  summary: 'Review the draft as it stands',
  args: { account },
  options: { ...REVIEW_OPTIONS, ...NONCE_OPTIONS, safeVersion },
})

export const remove = declare({
  name: 'draft remove',
  summary: 'Take calls out of the draft',
  args: {
    account,
    calls: { about: 'Their places, from 1, as in 2 or 2,5-7', required: true, askedLater: true },
  },
})

export const clear = declare({ name: 'draft clear', summary: 'Empty the draft', args: { account } })

export const propose = declare({
  name: 'draft propose',
  summary: 'Make the draft one transaction, and empty it',
  details: 'It warns if the transaction would revert, or a result differs from what a script saw.',
  args: { account },
  options: { ...NONCE_OPTIONS, safeVersion },
})

export const draftCommands = [
  onChain(bind(show, () => import('./show.js'))),
  bind(remove, () => import('./remove.js')),
  bind(clear, () => import('./clear.js')),
  onChain(bind(propose, () => import('./propose.js'))),
]
