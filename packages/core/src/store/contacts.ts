import * as z from 'zod/mini'
import { addressSchema, decimalSchema, singleRecord } from './records.js'

const contactsSchema = z.object({
  /** A contact without a chain is known on all of them. */
  contacts: z.array(z.object({ name: z.string(), address: addressSchema, chainId: z.optional(decimalSchema) })),
})

export type Contact = z.infer<typeof contactsSchema>['contacts'][number]

export const contactsRecord = singleRecord('contacts', contactsSchema, { contacts: [] })

export const shareChain = (a: Pick<Contact, 'chainId'>, b: Pick<Contact, 'chainId'>): boolean =>
  !a.chainId || !b.chainId || a.chainId === b.chainId
