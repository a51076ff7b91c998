import type { Address } from 'viem'
import { badInput } from '../errors.js'
import { asObject, isObject } from '../is-object.js'
import { brief } from '../view/harmless.js'
import { FileErrors, type Row, readTable, type Table, withoutFormulaGuard, writeCsv } from './csv.js'
import {
  agreedChainId,
  CHAIN_FIELD,
  type ChainLookup,
  contradiction,
  holdsAddress,
  isPlaceholder,
} from './file-claims.js'
import { parseAddress, parseChainId, parseName, textOf } from './values.js'

interface Contact {
  name: string
  address: Address
  chainId?: string
}

const COLUMNS = { address: ['address'], name: ['name'], chainId: ['chainid', 'chain'] }
type Column = keyof typeof COLUMNS

const OTHER_ADDRESS = /^(new|eth|evm|safe|wallet|contact|account)*(address|addr|wallet|account)\d*$/

function readContact(address: unknown, name: unknown, chainId: unknown): Contact {
  return {
    address: parseAddress(address, 'The address'),
    name: parseName(brief(withoutFormulaGuard(textOf(name, 'The name')), 63), 'The name'),
    chainId: chainId ? parseChainId(chainId, 'The chainId') : undefined,
  }
}

/** Any column that names a chain counts: without it, the contact would hold on every chain. */
function readRow({ cells, all }: Row<Column>, { header, titles }: Table<Column>, lookUpChain: ChainLookup): Contact {
  if (all.slice(header.length).some(Boolean))
    throw badInput('It has more cells than the header.', 'Put quotes round a name with a comma.')
  const cellsUnder = (pattern: RegExp) =>
    all
      .map((text, position) => ({ field: titles[position] ?? '', text }))
      .filter(({ text }, position) => pattern.test(header[position] ?? '') && text !== '')
  const chains = cellsUnder(CHAIN_FIELD).filter(({ text }) => !isPlaceholder(text) && !/^(all|any)$/i.test(text))
  const contact = readContact(cells.address, cells.name, agreedChainId(chains, lookUpChain))
  const other = cellsUnder(OTHER_ADDRESS).find(
    ({ text }) => holdsAddress(text) && text.slice(-42).toLowerCase() !== contact.address.toLowerCase(),
  )
  if (other) throw contradiction(other, `the address is ${contact.address}`)
  return contact
}

/** Safe{Wallet}'s address book. As there, a later row replaces an earlier one for the same chain and address. */
export function readAddressBookCsv(
  text: string,
  source: string,
  lookUpChain: ChainLookup = () => undefined,
): Contact[] {
  const errors = new FileErrors(source, 'Row')
  const table = readTable(text, source, COLUMNS, ['address', 'name'])
  const contacts = table.rows.flatMap((row) => errors.attempt(row.number, () => readRow(row, table, lookUpChain)) ?? [])
  errors.assertNone()
  return [...new Map(contacts.map((contact) => [`${contact.chainId}:${contact.address}`, contact])).values()]
}

/** Safe{Wallet} wants a chain on every row, so a contact without one gets a row for each of `chainIds`. */
export const writeAddressBookCsv = (contacts: readonly Contact[], chainIds: readonly string[]): string =>
  `\uFEFF${writeCsv([Object.keys(COLUMNS), ...contacts.flatMap(({ address, name, chainId }) => (chainId ? [chainId] : chainIds).map((id) => [address, name, id]))])}`

export interface WalletExport {
  contacts: Contact[]
  safes: (Required<Contact> & { createdAt: string })[]
  leftOut: string[]
}

/** Safe{Wallet}'s data export, or `undefined` for anything else. Its cached owners are not used: the chain has the real ones. */
export function readWalletExport(file: unknown, source: string): WalletExport | undefined {
  if (!isObject(file) || !isObject(file.data) || file.version === undefined) return undefined
  if (!/^[23](\.0)?$/.test(String(file.version)))
    throw badInput(
      `${source} is a Safe{Wallet} export of a version that is not read.`,
      'Export it again from the current app.',
    )
  const leftOut: string[] = []
  const entriesOf = (byChain: unknown): { chainId: string; address: string; value: unknown }[] =>
    Object.entries(asObject(byChain)).flatMap(([chainId, byAddress]) =>
      Object.entries(asObject(byAddress)).map(([address, value]) => ({ chainId, address, value })),
    )
  function attempt(chainId: string, address: string, name: unknown): Required<Contact>[] {
    try {
      return [{ ...readContact(address, name, chainId), chainId: parseChainId(chainId, 'The chain') }]
    } catch (error) {
      leftOut.push(`${brief(address, 50)} on chain ${brief(chainId, 20)}: ${(error as Error).message}`)
      return []
    }
  }
  const contacts = entriesOf(file.data.addressBook).flatMap(({ chainId, address, value }) =>
    attempt(chainId, address, value),
  )
  const names = new Map(contacts.map(({ chainId, address, name }) => [`${chainId}:${address.toLowerCase()}`, name]))
  const safes = entriesOf(file.data.addedSafes)
    .flatMap(({ chainId, address }) =>
      attempt(chainId, address, names.get(`${chainId}:${address.toLowerCase()}`) ?? `safe-${address.slice(2, 8)}`),
    )
    .map((safe) => ({ ...safe, createdAt: new Date().toISOString() }))
  for (const { chainId, address } of entriesOf(file.data.undeployedSafes)) {
    leftOut.push(
      `${brief(address, 50)} on chain ${brief(chainId, 20)} is not deployed. Deploy it from Safe{Wallet}, which knows how it was set up.`,
    )
  }
  return { contacts, safes, leftOut }
}
