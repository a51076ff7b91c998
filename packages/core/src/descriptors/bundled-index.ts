import type { Address } from 'viem'
import { descriptorIndex } from '../generated/descriptor-index.js'

/** The files that may bind an address. The index has only its first digits, so each file's own binding decides. */
export const bundledFilesFor = (address: Address): readonly number[] =>
  descriptorIndex[address.slice(2, 12).toLowerCase()] ?? []
