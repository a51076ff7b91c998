import { type Address, maxUint256, zeroAddress } from 'viem'
import { addressIn, type TypedData, uintIn } from '../formats/typed-data.js'
import type { Asset } from '../safe/transfers.js'
import { approval, transfer } from './actions.js'
import { event, fn, type MeaningContext, type MessageMeaning, type Protocol } from './define.js'
import { phrase } from './phrase.js'
import { revokes } from './powers.js'

export const erc20Asset = (token: Address): Asset => ({ standard: 'erc20', token })

/** ERC-721 shares the selectors of `transferFrom` and `approve`. `undefined` if the token was not asked, and is not listed. */
const isNft = ({ token }: MeaningContext): boolean | undefined =>
  token === undefined || token.listed === false ? undefined : token.nft === 'erc721' && !token.decimals

export const signedBy = (owner: Address, { from }: MeaningContext): { owner?: Address } =>
  owner === from ? {} : { owner }

const increase = {
  actions: ({ spender, amount }: { spender: Address; amount: bigint }, call: MeaningContext) => [
    approval({ token: call.to, spender, amount, adds: true }),
  ],
}

const PERMIT_TYPES = [
  'Permit(address owner,address spender,uint256 value,uint256 nonce,uint256 deadline)',
  'Permit(address holder,address spender,uint256 nonce,uint256 expiry,bool allowed)',
  'Permit(address spender,uint256 tokenId,uint256 nonce,uint256 deadline)',
]
const PAYMENT_FIELDS = 'address from,address to,uint256 value,uint256 validAfter,uint256 validBefore,bytes32 nonce'

/** ERC-2612, DAI's and Uniswap's NFT permits. An amount that is not stated is taken to be unlimited. */
function permit({ domain, message }: TypedData): MessageMeaning | undefined {
  const token = addressIn(domain.verifyingContract)
  const spender = addressIn(message.spender ?? message.operator)
  if (!token || !spender) return undefined
  const id = uintIn(message.tokenId)
  const stated = uintIn(message.value ?? message.amount ?? (message.allowed === false ? 0n : undefined))
  return { actions: [approval({ token, spender, id, amount: stated ?? (id === undefined ? maxUint256 : 1n) })] }
}

/** ERC-3009, with which USDC and others move on a signature alone. */
function authorisedTransfer({ domain, message }: TypedData): MessageMeaning | undefined {
  const [token, from, to] = [domain.verifyingContract, message.from, message.to].map(addressIn)
  const amount = uintIn(message.value)
  if (!token || !from || !to || amount === undefined) return undefined
  return { actions: [transfer(erc20Asset(token), from, to, amount)] }
}

export const erc20: Protocol = {
  functions: [
    fn('transfer(address to, uint256 amount)', {
      actions: ({ to, amount }, call) => [transfer(erc20Asset(call.to), call.from, to, amount)],
    }),
    fn('transferFrom(address from, address to, uint256 amount)', {
      actions({ from, to, amount }, call) {
        if (isNft(call)) return [transfer({ standard: 'erc721', token: call.to, id: amount }, from, to, 1n)]
        const sent = transfer(erc20Asset(call.to), from, to, amount)
        return [call.token?.decimals === undefined ? { ...sent, mayBeNft: true } : sent]
      },
    }),
    fn('approve(address spender, uint256 amount)', {
      actions: ({ spender, amount }, call) => [
        isNft(call)
          ? approval({ token: call.to, spender, amount: spender === zeroAddress ? 0n : 1n, id: amount })
          : approval({ token: call.to, spender, amount, mayBeNft: isNft(call) === undefined }),
      ],
    }),
    fn('increaseAllowance(address spender, uint256 amount)', increase),
    fn('increaseApproval(address spender, uint256 amount)', increase),
    fn('decreaseAllowance(address spender, uint256 amount)', {
      actions: ({ spender, amount }, { to }) =>
        revokes(phrase`Lower the allowance of ${spender} by ${{ asset: erc20Asset(to), amount }}`),
    }),
    fn('permit(address owner, address spender, uint256 amount, uint256 deadline, uint8 v, bytes32 r, bytes32 s)', {
      actions: ({ owner, spender, amount }, call) => [
        approval({ token: call.to, spender, amount, ...signedBy(owner, call) }),
      ],
    }),
    fn(
      'permit(address owner, address spender, uint256 nonce, uint256 expiry, bool allowed, uint8 v, bytes32 r, bytes32 s)',
      {
        actions: ({ owner, spender, allowed }, call) => [
          approval({ token: call.to, spender, amount: allowed ? maxUint256 : 0n, ...signedBy(owner, call) }),
        ],
      },
    ),
  ],
  events: [
    event('Transfer(address indexed from, address indexed to, uint256 amount)', {
      effects: ({ from, to, amount }, { contract }) => [transfer(erc20Asset(contract), from, to, amount)],
    }),
    event('Approval(address indexed owner, address indexed spender, uint256 amount)', {
      effects: ({ owner, spender, amount }, { contract, safe }) =>
        owner === safe ? [approval({ token: contract, spender, amount })] : [],
    }),
  ],
  messages: [
    { primaryType: /permit/i, types: PERMIT_TYPES, meaning: permit },
    {
      primaryType: /^(Transfer|Receive)WithAuthorization$/,
      types: [`TransferWithAuthorization(${PAYMENT_FIELDS})`, `ReceiveWithAuthorization(${PAYMENT_FIELDS})`],
      meaning: authorisedTransfer,
    },
    {
      primaryType: /^CancelAuthorization$/,
      types: ['CancelAuthorization(address authorizer,bytes32 nonce)'],
      isExactOnly: true,
      meaning: () => ({ actions: revokes(['Cancel a signed payment']) }),
    },
  ],
  errors: [
    'ERC20InsufficientBalance(address sender, uint256 balance, uint256 needed)',
    'ERC20InsufficientAllowance(address spender, uint256 allowance, uint256 needed)',
    'ERC20InvalidReceiver(address receiver)',
  ],
}
