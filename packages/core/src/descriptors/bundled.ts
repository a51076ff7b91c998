import type { Address } from 'viem'
import { descriptorFiles } from '../generated/descriptor-files.js'
import { bundledFilesFor } from './bundled-index.js'
import type { Descriptor } from './descriptor.js'
import { mergeIncludes } from './includes.js'
import type { JsonObject } from './json-reader.js'
import { readDescriptor } from './read.js'

function chainFrom(place: number | undefined): JsonObject[] {
  const file = place === undefined ? undefined : descriptorFiles[place]
  return file ? [JSON.parse(file.json) as JsonObject, ...chainFrom(file.includes)] : []
}

const alreadyRead = new Map<number, Descriptor>()

/** Checked like a user's file. */
export function bundledAt(place: number): Descriptor {
  const name = descriptorFiles[place]?.name ?? ''
  const descriptor = alreadyRead.get(place) ?? readDescriptor(mergeIncludes(chainFrom(place)), name)
  alreadyRead.set(place, descriptor)
  return descriptor
}

/** The registry's descriptors that may bind an address. */
export const bundledFor = (address: Address): Descriptor[] => bundledFilesFor(address).map(bundledAt)
