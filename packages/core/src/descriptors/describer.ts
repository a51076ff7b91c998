import type { Address, Hex } from 'viem'
import { type Decoding, decodeCall, encodeCall } from '../abi/decode.js'
import { unlessThrows } from '../errors.js'
import type { TypedData } from '../formats/typed-data.js'
import { type Binding, bindCall, bindMessage, verifierOf } from './binding.js'
import { Budget, DoesNotApply } from './budget.js'
import { type DataNode, treeOfArguments, treeOfTyped } from './data.js'
import type { Description } from './description.js'
import type { Descriptor } from './descriptor.js'
import type { Envelope } from './formats.js'
import { render } from './render.js'

/** Calls inside calls that lie deeper are shown as bytes. */
const MOST_DEPTH = 4

/** A decoding that fails has read more than the data holds. */
const FAILED_DECODING_STEPS = 512

export type EnvelopedCall = Envelope & { data: Hex }

export interface DescribedDecoding {
  description: Description
  /** With the descriptor's names. */
  decoding: Decoding
}

/** The descriptors that may bind a contract, the preferred first. */
export type Catalog = (address: Address) => readonly Descriptor[]

/** ERC-7730 has no notion of delegatecall. Safe and its modules mark one with an `operation` other than 0. */
function mayDelegate(node: DataNode): boolean {
  if (node.kind === 'leaf') return false
  if (node.kind === 'list') return node.items.some(mayDelegate)
  const isMark = (name: string, member: DataNode): boolean =>
    /^_?(operation|(is)?delegate(call)?)_?$/i.test(name) && member.kind === 'leaf' && Boolean(member.value)
  return node.members.some(([name, member]) => isMark(name, member) || mayDelegate(member))
}

/** `undefined` if bytes are missing: the decoder reads those as zeros, which nobody signed. */
function encodingOf(
  { entry, args, exact }: Decoding,
  data: Hex,
): Pick<Description, 'trailingBytes' | 'isIrregular'> | undefined {
  if (exact) return {}
  const standard = unlessThrows(() => encodeCall(entry, args))
  if (!standard || standard.length > data.length) return undefined
  return data.startsWith(standard) ? { trailingBytes: (data.length - standard.length) / 2 } : { isIrregular: true }
}

/** Describes the calls or the message of one review, within one budget. It never throws for what is in them. */
export class Describer {
  /** Why a descriptor that binds gave no description, the first time. */
  readonly problems = new Map<Descriptor, string>()
  private readonly budget = new Budget()

  constructor(
    private readonly catalog: Catalog,
    private readonly reviewedChainId: string,
  ) {}

  call(call: EnvelopedCall): DescribedDecoding | undefined {
    this.budget.startCall()
    return this.callAt(call, 0)
  }

  /** Whether the descriptor that is preferred for the call is a user's file. */
  fileBinds(call: EnvelopedCall): boolean {
    return bindCall(this.catalog(call.to), call)?.descriptor.file !== undefined
  }

  message(typed: TypedData, signer: Address): Description | undefined {
    const verifier = verifierOf(typed)
    const binding = verifier && bindMessage(this.catalog(verifier.to), typed)
    if (!binding) return undefined
    this.budget.startCall()
    const data = treeOfTyped(typed.types, typed.primaryType, typed.message)
    return this.attempt(binding, () => this.render(binding, data, { ...verifier, from: signer, value: 0n }, 0))
  }

  private callAt(call: EnvelopedCall, depth: number): DescribedDecoding | undefined {
    const binding = bindCall(this.catalog(call.to), call)
    if (!binding) return undefined
    return this.attempt(binding, () => {
      this.budget.spendOnText(call.data)
      const { entry } = binding.format
      const decoding = decodeCall([entry], call.data)
      const encoding = decoding && encodingOf(decoding, call.data)
      if (!encoding) {
        this.budget.spend(FAILED_DECODING_STEPS)
        throw new DoesNotApply(`the calldata does not fit ${entry.name}`)
      }
      const description = this.render(binding, treeOfArguments(entry.inputs, decoding.args), call, depth)
      return { decoding, description: { ...description, ...encoding } }
    })
  }

  private render({ descriptor, format }: Binding, data: DataNode, envelope: Envelope, depth: number): Description {
    const { budget, reviewedChainId } = this
    const goesDeeper = depth < MOST_DEPTH && !mayDelegate(data)
    const describeInner = (inner: EnvelopedCall): Description | undefined =>
      goesDeeper ? this.callAt(inner, depth + 1)?.description : undefined
    return render(format, data, { envelope, descriptor, reviewedChainId, budget, describeInner })
  }

  private attempt<T>({ descriptor }: Binding, describe: () => T): T | undefined {
    try {
      return describe()
    } catch (error) {
      if (!(error instanceof DoesNotApply)) throw error
      if (!this.problems.has(descriptor)) this.problems.set(descriptor, error.message)
      return undefined
    }
  }
}
