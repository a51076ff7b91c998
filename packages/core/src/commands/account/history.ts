import type { Run } from '../../command-line/declare.js'
import { deliverText } from '../../command-line/results/text.js'
import { writeCsv } from '../../formats/csv.js'
import { type HistoryEntry, type HistoryTransfer, readHistoryEntry, readItems } from '../../formats/service.js'
import { parseUint } from '../../formats/values.js'
import { connect } from '../../network/connect.js'
import { ServiceClient } from '../../network/service-client.js'
import { readTokens } from '../../network/tokens.js'
import { tokenLines } from '../../review/view/tokens.js'
import type { Wording } from '../../review/wording.js'
import type { Asset } from '../../safe/transfers.js'
import { formatAmount } from '../../view/amounts.js'
import { brief } from '../../view/harmless.js'
import { indent } from '../../view/layout.js'
import { bold, dim, type Line, red } from '../../view/text.js'
import { resolveAccount } from '../../workflows/resolve/accounts.js'
import { wordingFor } from '../../workflows/resolve/assets.js'
import { warnOfSkipped } from '../../workflows/sync/fetch.js'
import type { history } from './index.js'

const MOST_TOKENS = 200
const COLUMNS = [
  'date',
  'txHash',
  'type',
  'nonce',
  'safeTxHash',
  'status',
  'direction',
  'from',
  'to',
  'amount',
  'symbol',
  'baseUnits',
  'token',
  'tokenId',
]
const message = 'History retrieved'

const assetOf = ({ token, tokenId: id }: HistoryTransfer): Asset =>
  !token ? { standard: 'coin' } : id === undefined ? { standard: 'erc20', token } : { standard: 'erc721', token, id }

function csvRows(
  { date, txHash, kind, proposal, succeeded, transfers }: HistoryEntry,
  { safe, chain, tokens }: Wording,
): string[][] {
  const head = [
    date,
    txHash,
    kind,
    proposal?.tx.nonce.toString() ?? '',
    proposal?.safeTxHash ?? '',
    succeeded ? 'success' : 'failed',
  ]
  const rows = transfers.map(({ from, to, token, amount, tokenId }) => {
    const { symbol = '', decimals } = token ? (tokens.get(token) ?? {}) : { symbol: chain.currency, decimals: 18 }
    const whole =
      tokenId !== undefined ? '1' : decimals === undefined ? '' : formatAmount(amount, decimals).replaceAll(',', '')
    return [
      ...head,
      from === safe ? 'out' : 'in',
      from,
      to,
      whole,
      brief(symbol, 24),
      amount.toString(),
      token ?? '',
      tokenId?.toString() ?? '',
    ]
  })
  return rows.length > 0 ? rows : [COLUMNS.map((_, index) => head[index] ?? '')]
}

function entryLines(
  { date, txHash, kind, proposal, module, succeeded, transfers }: HistoryEntry,
  words: Wording,
): Line[] {
  const title = proposal
    ? `nonce ${proposal.tx.nonce}, to ${words.name(proposal.tx.to)}`
    : module
      ? `by the module ${words.name(module)}`
      : kind
  const moves = transfers.map((transfer) => {
    const isOut = transfer.from === words.safe
    return {
      prefix: isOut ? 'Out ' : 'In  ',
      body: `${words.amount(assetOf(transfer), transfer.amount)} ${isOut ? 'to' : 'from'} ${words.name(isOut ? transfer.to : transfer.from)}`,
    }
  })
  return [
    { prefix: bold(`${date.slice(0, 10)} `), body: [title, succeeded ? '' : red(' FAILED')] },
    ...indent([...moves, dim(txHash)]),
  ]
}

export const run: Run<typeof history> = async (context, input) => {
  const account = await resolveAccount(context, input.account)
  const { chain, address } = account
  const limit = input.limit === undefined ? undefined : Number(parseUint(input.limit, '--limit'))
  const service = await ServiceClient.open(context, chain)
  const items = await service.listWithProgress(`/v2/safes/${address}/all-transactions/?limit=100`, limit)
  const { found, leftOut } = readItems(items.slice(0, limit), (item) => readHistoryEntry(item, chain.chainId, address))
  warnOfSkipped(context, leftOut)
  const mentioned = [...new Set(found.flatMap(({ transfers }) => transfers.flatMap(({ token }) => token ?? [])))]
  const tokens = await readTokens(await connect(context, chain), mentioned.slice(0, MOST_TOKENS))
  const words = await wordingFor(context, account, tokens)

  if (input.csv || input.output !== undefined) {
    const csv = writeCsv([COLUMNS, ...found.flatMap((entry) => csvRows(entry, words))])
    return deliverText(context, csv, input.output, message, { csv, leftOut })
  }
  const caution =
    'This is what the service says. Never copy an address from it: anyone can plant a look-alike in a history.'
  return {
    message,
    data: {
      history: found.map(({ proposal, ...entry }) => ({ ...entry, safeTxHash: proposal?.safeTxHash, ...proposal?.tx })),
      leftOut,
    },
    view:
      found.length > 0
        ? [...found.flatMap((entry) => entryLines(entry, words)), '', ...tokenLines(words), caution]
        : ['The service lists nothing for this Safe.'],
  }
}
