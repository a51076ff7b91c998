import type { Address } from 'viem'
import { addressesIn } from '../../formats/service.js'
import { isObject } from '../../is-object.js'
import type { ServiceClient } from '../../network/service-client.js'
import type { LiveAccount } from '../propose/propose.js'

export interface Delegation {
  delegate: Address
  delegator: Address
  /** Absent when it holds for all of the delegator's Safes. */
  safe?: Address
  label: string
  expiryDate?: string
}

/** Asking by Safe alone would miss delegations for all of an owner's Safes. */
export async function delegationsOf(service: ServiceClient, { address, live }: LiveAccount): Promise<Delegation[]> {
  const items: unknown[] = []
  for (const query of [`safe=${address}`, ...live.safe.owners.map((owner) => `delegator=${owner}`)])
    items.push(...(await service.list(`/v2/delegates/?${query}&limit=200`)))
  const all = items.filter(isObject).flatMap((item): Delegation[] => {
    const [delegate, delegator, safe] = ['delegate', 'delegator', 'safe'].map((field) => addressesIn([item], field)[0])
    const expiryDate = typeof item.expiryDate === 'string' ? item.expiryDate.slice(0, 40) : undefined
    return delegate && delegator && (safe ?? address) === address
      ? [{ delegate, delegator, safe, label: String(item.label).slice(0, 50), expiryDate }]
      : []
  })
  return [...new Map(all.map((each) => [`${each.delegate} ${each.delegator} ${each.safe}`, each])).values()]
}
