import type { Address } from 'viem'

/** A match counts as a danger only if chance alone would give one like it in fewer than 1 of 200 such reviews. */
const MOST_CHANCE = 1 / 200
const LEAST_DIGITS = 7
/** So many digits agree at one end, at least, however seven are split between the two. */
const KEY_DIGITS = 4
const LEAST_AT_EACH_END = 3

export interface Lookalike {
  original: Address
  /** Only a file says that the original is an owner. */
  isClaimed: boolean
  /** How many digits agree, at the start and at the end. */
  first: number
  last: number
  /** So many addresses were compared that this may be an accident. */
  mayBeChance: boolean
}

export interface KnownAddresses {
  /** Whether it is named by the user, an owner on chain, or has been paid. */
  has(address: Address): boolean
  lookalikeOf(address: Address): Lookalike | undefined
  /** For any 20 bytes of data, as lower-case digits. Since they may be no address at all, both ends must agree. */
  packedLookalikeOf(digits: string): Lookalike | undefined
}

export interface OtherAddresses {
  /** Owners on chain and payees, the oldest first. */
  trusted?: readonly Address[]
  /** Tokens and contracts, which can be imitated but are not known as recipients. */
  used?: readonly Address[]
  /** The owners that a file lists. */
  claimed?: readonly Address[]
  /** What the review will look up: chance grows with it. */
  searched?: { addresses: readonly Address[]; bytes: number }
}

interface Entry {
  address: Address
  rank: number
  digits: string
  telling: string
}

const digitsOf = (address: string): string => address.slice(2).toLowerCase()

const VANITY_WORDS = /^(5afe|ba5e|beef|c0de|c0ffee|cafe|dead|def1|face)+/

/** A run of one digit counts once, and so does an opening word. Vanity addresses share those without imitating. */
const tellingDigits = (digits: string): string => digits.replace(VANITY_WORDS, '*').replace(/(.)\1{3,}/g, '$1')

const endsOf = (digits: string, count: number): string => digits.slice(0, count) + digits.slice(-count)

function agreement(a: string, b: string): { first: number; last: number } {
  const length = Math.min(a.length, b.length)
  let first = 0
  while (first < length && a[first] === b[first]) first++
  let last = 0
  while (first + last < length && a.at(-1 - last) === b.at(-1 - last)) last++
  return { first, last }
}

const keysOf = ({ digits, telling }: Pick<Entry, 'digits' | 'telling'>): string[] => [
  endsOf(digits, KEY_DIGITS),
  `first ${telling.slice(0, KEY_DIGITS)}`,
  `last ${telling.slice(-KEY_DIGITS)}`,
]

/** `named` are those that the user has given a name, and so has told apart from all others. */
export function knownAddresses(named: readonly Address[], others: OtherAddresses = {}): KnownAddresses {
  const { trusted = [], used = [], claimed = [], searched = { addresses: [], bytes: 0 } } = others
  const isNamed = new Set(named)
  const recipients = new Set([...named, ...trusted])
  const ranks = new Map([...new Set([...recipients, ...used])].map((address, rank) => [address, rank]))
  const index = new Map<string, Entry[]>()
  const packedEnds = new Set<string>()
  for (const address of new Set([...ranks.keys(), ...claimed])) {
    const digits = digitsOf(address)
    const entry = { address, digits, telling: tellingDigits(digits), rank: ranks.get(address) ?? ranks.size }
    packedEnds.add(endsOf(digits, LEAST_AT_EACH_END))
    for (const key of keysOf(entry)) {
      if (!index.has(key)) index.set(key, [])
      index.get(key)?.push(entry)
    }
  }
  const newCount = Math.max(1, new Set(searched.addresses.filter((address) => !ranks.has(address))).size)

  /** `splits` is the number of ways in which the digits could have been shared between the two ends. */
  const mayBeChance = (lookups: number, splits: number, digits: number): boolean =>
    (lookups * ranks.size * splits) / 16 ** digits > MOST_CHANCE

  /** The entries that share a key with it, the closest first. */
  function candidatesFor(digits: string): (Entry & { first: number; last: number })[] {
    const telling = tellingDigits(digits)
    return keysOf({ digits, telling })
      .flatMap((key) => index.get(key) ?? [])
      .filter((entry) => entry.digits !== digits)
      .map((entry) => ({ ...entry, ...agreement(telling, entry.telling) }))
      .sort((a, b) => b.first + b.last - a.first - a.last)
  }

  const found = (digits: string, entry: Entry, chance: boolean): Lookalike => ({
    original: entry.address,
    isClaimed: !ranks.has(entry.address),
    ...agreement(digits, entry.digits),
    mayBeChance: chance,
  })

  function lookalikeOf(address: Address): Lookalike | undefined {
    if (isNamed.has(address)) return undefined
    const digits = digitsOf(address)
    // Having been fooled once clears nothing, and does not put the original under suspicion.
    const earlier = candidatesFor(digits).filter(({ rank }) => rank < (ranks.get(address) ?? Infinity))
    const sameEnds = earlier.find((entry) => endsOf(entry.digits, KEY_DIGITS) === endsOf(digits, KEY_DIGITS))
    if (sameEnds) return found(digits, sameEnds, false)
    const [closest] = earlier
    if (!closest || recipients.has(address)) return undefined
    const count = closest.first + closest.last
    return count < LEAST_DIGITS ? undefined : found(digits, closest, mayBeChance(newCount, count + 1, count))
  }

  function packedLookalikeOf(digits: string): Lookalike | undefined {
    if (!packedEnds.has(endsOf(digits, LEAST_AT_EACH_END))) return undefined
    const closest = candidatesFor(digits).find(({ first, last }) => Math.min(first, last) >= LEAST_AT_EACH_END)
    if (!closest) return undefined
    const count = closest.first + closest.last
    const splits = count + 1 - 2 * LEAST_AT_EACH_END
    if (count < LEAST_DIGITS || mayBeChance(Math.max(1, searched.bytes), splits, count)) return undefined
    return found(digits, closest, false)
  }

  return { has: (address) => recipients.has(address), lookalikeOf, packedLookalikeOf }
}
