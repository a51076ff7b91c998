import { zeroAddress } from 'viem'
import { approval, isUnlimited } from '../../../protocols/actions.js'
import { until } from '../../../protocols/time.js'
import { finding } from '../../../review/findings.js'
import { PERMIT2 } from '../approval-leads.js'
import type { LiveApproval } from '../approvals.js'
import { type Check, callCommand } from './finding.js'

export function revokeCommand(account: string, live: LiveApproval): string {
  const { token, spender } = live
  switch (live.standard) {
    case 'erc20':
      return callCommand(account, token, 'approve(address,uint256)', spender, 0)
    case 'erc721':
      return callCommand(account, token, 'approve(address,uint256)', zeroAddress, live.id)
    case 'operator':
      return callCommand(account, token, 'setApprovalForAll(address,bool)', spender, false)
    case 'permit2':
      return callCommand(account, live.through, 'approve(address,address,uint160,uint48)', token, spender, 0, 0)
  }
}

function termsOf(live: LiveApproval): string {
  if (live.standard !== 'permit2') return ''
  const through = PERMIT2.includes(live.through) ? 'Permit2' : live.through
  const condition = live.isDormant ? ', once the token is approved to Permit2 again' : ''
  return ` through ${through}, ${until(live.expiration ?? 0n)}${condition}`
}

export const checkApprovals: Check = ({ approvals, words, account }) =>
  approvals.map((live) => {
    const { token, spender, amount, isOwn } = live
    const action = approval({ token, spender, amount, id: live.standard === 'erc721' ? live.id : undefined })
    const who = `${words.name(spender)}${PERMIT2.includes(spender) ? ' (Permit2)' : ''}`
    const isTrusted = isOwn || live.standard === 'permit2' || words.tokens.get(token)?.listed
    const doubt = isTrusted
      ? ''
      : ' No execution of this Safe was seen to give it: it is a signed permit, or the token is spam.'
    const message = `${who} may ${words.allowed(action)}${termsOf(live)}.${doubt}`
    const code = isUnlimited(action) ? 'unlimited-approval' : 'token-approval'
    return { ...finding(code, message), revoke: revokeCommand(account, live) }
  })
