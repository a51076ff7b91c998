import type { Address } from 'viem'
import type { Catalog, DescribedDecoding, Describer } from '../../descriptors/describer.js'
import { type Description, descriptionsIn, sourceOf } from '../../descriptors/description.js'
import type { Descriptor } from '../../descriptors/descriptor.js'
import { addressIn, type TypedData } from '../../formats/typed-data.js'
import { isCoinTransfer } from '../../protocols/actions.js'
import { phrase } from '../../protocols/phrase.js'
import { brief } from '../../view/harmless.js'
import type { ExplainedCall } from './explain.js'
import { isOnlyProposersWord } from './unverified-names.js'

/** From `--descriptor`. */
export interface GivenDescriptors {
  files: readonly Descriptor[]
  warn(message: string): void
}

const NO_MATCH =
  'it must be the first to match the chain, the address and the function or type, and a delegatecall is never described'

const filesBehind = (description: Description | undefined): (string | undefined)[] =>
  descriptionsIn(description).flatMap(({ file }) => file ?? [])

/** A delegatecall runs on the Safe's own storage and funds, so nothing that is said of its target holds. */
const mayBeDescribed = ({ operation, data }: ExplainedCall): boolean => operation === 0 && data.length >= 10

/** The registry has nothing to add to these, and most reviews are of nothing else. */
const isPlainPayment = ({ actions }: ExplainedCall): boolean =>
  actions.every(({ kind }) => kind === 'transfer') && !actions.every(isCoinTransfer)

const isForRegistry = (call: ExplainedCall): boolean => mayBeDescribed(call) && !call.library && !isPlainPayment(call)

const holdsCalls = (description: Description | undefined): boolean =>
  description?.fields.some(({ value }) => value.kind === 'call') ?? false

/** A selector can be ground, so another signature for it does not get past a better source. */
function agreesWithName(call: ExplainedCall, { decoding, description }: DescribedDecoding): boolean {
  if (!call.decoding || call.decoding.entry.signature === decoding.entry.signature) return true
  if (isOnlyProposersWord(call)) return true
  return description.file === undefined && call.namedBy !== undefined && decoding.exact
}

/** Adds a description, and the descriptor's names where the call has none, or only a guess or the proposer's word. */
function withDescription(call: ExplainedCall, found: DescribedDecoding | undefined): ExplainedCall {
  if (!found || !agreesWithName(call, found)) return call
  const { decoding } = found
  const description = { ...found.description, bundled: call.description }
  if (call.decoding && !call.namedBy) return { ...call, description }
  // A file is no better than the proposer's word, and may be the proposer's.
  const isStillUnknown = description.file !== undefined && (!call.decoding || isOnlyProposersWord(call))
  const unknown = isStillUnknown
    ? phrase`Only a descriptor file says that the call to ${call.to} is ${brief(decoding.entry.name, 64)}.`
    : undefined
  const name = { abiSource: sourceOf(description), namedBy: undefined, tableDecoding: undefined }
  return { ...call, ...name, decoding, unknown, description, isNamedByDescriptor: true }
}

/** Finds the ERC-7730 descriptions of one review: in the bundled registry, and in the files that the user gave. */
export class DescriptionFinder {
  /** Apart, each with its own budget, so that no file can change what the registry says. */
  private ofRegistry?: Describer
  private ofFiles?: Describer
  private registry: Catalog = () => []
  private readonly found = new Map<string, (DescribedDecoding | undefined)[]>()

  constructor(
    private readonly chainId: string,
    private readonly given?: GivenDescriptors,
  ) {}

  /** Only the index is loaded, unless the registry has one of these contracts. */
  private async loadRegistry(contracts: readonly Address[]): Promise<void> {
    if (this.ofRegistry || contracts.length === 0) return
    const { bundledFilesFor } = await import('../../descriptors/bundled-index.js')
    if (!contracts.some((address) => bundledFilesFor(address).length > 0)) return
    this.registry = (await import('../../descriptors/bundled.js')).bundledFor
    this.ofRegistry = await this.describerOf(this.registry)
  }

  private async load(contracts: readonly Address[]): Promise<void> {
    await this.loadRegistry(contracts)
    const files = this.given?.files
    if (files) this.ofFiles ??= await this.describerOf((address) => [...files, ...this.registry(address)])
  }

  private async describerOf(catalog: Catalog): Promise<Describer> {
    return new (await import('../../descriptors/describer.js')).Describer(catalog, this.chainId)
  }

  /** The registry's description, and then a file's. A file may also describe only a call inside this one. */
  private describe(call: ExplainedCall): (DescribedDecoding | undefined)[] {
    const { from, to, value, data } = call
    const enveloped = { chainId: this.chainId, from, to, value, data }
    const bundled = isForRegistry(call) ? this.ofRegistry?.call(enveloped) : undefined
    const asksFiles = this.ofFiles?.fileBinds(enveloped) || holdsCalls(bundled?.description)
    const given = asksFiles ? this.ofFiles?.call(enveloped) : undefined
    return [bundled, filesBehind(given?.description).length > 0 ? given : undefined]
  }

  /** The same calls, with their descriptions. It reads no chain, and remembers what it has found. */
  async calls(calls: readonly ExplainedCall[]): Promise<ExplainedCall[]> {
    await this.load(calls.filter(isForRegistry).map(({ to }) => to))
    return calls.map((call) => {
      if (!mayBeDescribed(call) || !(this.ofRegistry || this.ofFiles)) return call
      const key = [call.path, call.from, call.to, call.value, call.data].join()
      const found = this.found.get(key) ?? this.describe(call)
      this.found.set(key, found)
      return found.reduce(withDescription, call)
    })
  }

  async message(typed: TypedData, signer: Address): Promise<Description | undefined> {
    const verifier = addressIn(typed.domain.verifyingContract)
    await this.load(verifier ? [verifier] : [])
    const [bundled, given] = [this.ofRegistry, this.ofFiles].map((describer) => describer?.message(typed, signer))
    return given && filesBehind(given).length > 0 ? { ...given, bundled } : bundled
  }

  /** Of each file that was given in vain, or that binds something and fails on it. */
  warnOfUnused(shown: readonly (Description | undefined)[]): void {
    if (!this.given) return
    const { files, warn } = this.given
    const used = new Set(shown.flatMap(filesBehind))
    for (const descriptor of files) {
      const { file, deployments } = descriptor
      const problem = this.ofFiles?.problems.get(descriptor)
      const cause = deployments.size === 0 ? 'it lists no deployments' : NO_MATCH
      if (!used.has(file)) warn(`${file} describes nothing in this review: ${problem ?? cause}.`)
      else if (problem) warn(`${file} does not describe all that it is for: ${problem}.`)
    }
  }
}
