import { maxUint256 } from 'viem'
import { addressIn, type TypedData, type TypedObject, uintIn } from '../formats/typed-data.js'
import { approval, transfer } from './actions.js'
import { event, fn, type MessageMeaning, type Protocol } from './define.js'
import { erc20Asset, signedBy } from './erc20.js'

const DETAILS = '(address token, uint160 amount, uint48 expiration, uint48 nonce)'

const DETAILS_TYPE = 'PermitDetails(address token,uint160 amount,uint48 expiration,uint48 nonce)'
const TRANSFER_END =
  'permitted,address spender,uint256 nonce,uint256 deadline)TokenPermissions(address token,uint256 amount)'

/** A transfer with a witness is none of these: what the witness says is up to the spender. */
const PERMIT_TYPES = [
  `PermitSingle(PermitDetails details,address spender,uint256 sigDeadline)${DETAILS_TYPE}`,
  `PermitBatch(PermitDetails[] details,address spender,uint256 sigDeadline)${DETAILS_TYPE}`,
  `PermitTransferFrom(TokenPermissions ${TRANSFER_END}`,
  `PermitBatchTransferFrom(TokenPermissions[] ${TRANSFER_END}`,
]

/** Allowances list their tokens in `details`, and transfers by signature in `permitted`: one, or many. */
function permit({ message }: TypedData): MessageMeaning | undefined {
  const spender = addressIn(message.spender ?? message.operator)
  const listed = [message.details ?? message.permitted ?? []].flat() as TypedObject[]
  if (!spender || listed.length === 0) return undefined
  const actions = listed.flatMap((entry) => {
    const token = addressIn(entry.token)
    return token ? [approval({ token, spender, amount: uintIn(entry.amount) ?? maxUint256 })] : []
  })
  return { actions }
}

export const permit2: Protocol = {
  functions: [
    fn('approve(address token, address spender, uint160 amount, uint48 expiration)', {
      actions: ({ token, spender, amount }) => [approval({ token, spender, amount })],
    }),
    fn(`permit(address owner, (${DETAILS} details, address spender, uint256 sigDeadline) permit, bytes signature)`, {
      actions: ({ owner, permit: { details, spender } }, call) => [
        approval({ token: details.token, spender, amount: details.amount, ...signedBy(owner, call) }),
      ],
    }),
    fn(`permit(address owner, (${DETAILS}[] details, address spender, uint256 sigDeadline) permit, bytes signature)`, {
      actions: ({ owner, permit: { details, spender } }, call) =>
        details.map(({ token, amount }) => approval({ token, spender, amount, ...signedBy(owner, call) })),
    }),
    fn('transferFrom(address from, address to, uint160 amount, address token)', {
      actions: ({ from, to, amount, token }) => [transfer(erc20Asset(token), from, to, amount)],
    }),
    fn('lockdown((address token, address spender)[] approvals)', {
      actions: ({ approvals }) => approvals.map(({ token, spender }) => approval({ token, spender, amount: 0n })),
    }),
  ],
  events: [
    event(
      'Approval(address indexed owner, address indexed token, address indexed spender, uint160 amount, uint48 expiration)',
      {
        effects: ({ owner, token, spender, amount }, { safe }) =>
          owner === safe ? [approval({ token, spender, amount })] : [],
      },
    ),
  ],
  messages: [{ primaryType: /permit/i, types: PERMIT_TYPES, meaning: permit }],
}
