import { type Address, type Hex, zeroAddress } from 'viem'
import { approval, type Transfer, transfer } from './actions.js'
import { event, fn, type Protocol } from './define.js'
import type { Phrase } from './phrase.js'

interface Parties {
  from: Address
  to: Address
}

const oneNft = (token: Address, { from, to, id }: Parties & { id: bigint }): Transfer[] => [
  transfer({ standard: 'erc721', token, id }, from, to, 1n),
]

const items = (token: Address, { from, to }: Parties, ids: bigint[], amounts: bigint[]): Transfer[] =>
  ids.map((id, index) => transfer({ standard: 'erc1155', token, id }, from, to, amounts[index] ?? 0n))

/** A contract may take it as an instruction, such as whom to credit. */
const remark = ({ data }: { data: Hex }): Phrase | undefined =>
  data === '0x' ? undefined : [`The recipient also gets this data, and may act on it: ${data}`]

/** ERC-721 and ERC-1155. The two functions that ERC-721 shares with ERC-20 are declared there. */
export const nfts: Protocol = {
  functions: [
    fn('safeTransferFrom(address from, address to, uint256 id)', { actions: (args, call) => oneNft(call.to, args) }),
    fn('safeTransferFrom(address from, address to, uint256 id, bytes data)', {
      actions: (args, call) => oneNft(call.to, args),
      remark,
    }),
    fn('safeTransferFrom(address from, address to, uint256 id, uint256 amount, bytes data)', {
      actions: (args, call) => items(call.to, args, [args.id], [args.amount]),
      remark,
    }),
    fn('safeBatchTransferFrom(address from, address to, uint256[] ids, uint256[] amounts, bytes data)', {
      actions: (args, call) => items(call.to, args, args.ids, args.amounts),
      remark,
    }),
    fn('setApprovalForAll(address operator, bool approved)', {
      actions: ({ operator, approved }, call) => [
        approval({ token: call.to, spender: operator, amount: approved ? 'all' : 0n }),
      ],
    }),
  ],
  events: [
    event('Transfer(address indexed from, address indexed to, uint256 indexed id)', {
      effects: (args, { contract }) => oneNft(contract, args),
    }),
    event('TransferSingle(address indexed by, address indexed from, address indexed to, uint256 id, uint256 amount)', {
      effects: (args, { contract }) => items(contract, args, [args.id], [args.amount]),
    }),
    event(
      'TransferBatch(address indexed by, address indexed from, address indexed to, uint256[] ids, uint256[] amounts)',
      {
        effects: (args, { contract }) => items(contract, args, args.ids, args.amounts),
      },
    ),
    event('Approval(address indexed owner, address indexed spender, uint256 indexed id)', {
      effects: ({ owner, spender, id }, { contract, safe }) =>
        owner === safe ? [approval({ token: contract, spender, id, amount: spender === zeroAddress ? 0n : 1n })] : [],
    }),
    event('ApprovalForAll(address indexed owner, address indexed spender, bool approved)', {
      effects: ({ owner, spender, approved }, { contract, safe }) =>
        owner === safe ? [approval({ token: contract, spender, amount: approved ? 'all' : 0n })] : [],
    }),
  ],
  errors: ['ERC721InsufficientApproval(address operator, uint256 id)'],
}
