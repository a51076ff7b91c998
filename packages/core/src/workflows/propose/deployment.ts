import { type Address, concat, encodeAbiParameters, type Hex, numberToHex, size } from 'viem'
import type { Context } from '../../context.js'
import { badInput } from '../../errors.js'
import { type CreationCode, readConstructor, readCreationCode } from '../../formats/creation-code.js'
import { parseJson } from '../../formats/json.js'
import { parseUint } from '../../formats/values.js'
import { getCode } from '../../network/eth.js'
import { CREATE2_DEPLOYER, creationBy } from '../../protocols/create2-deployer.js'
import type { Finding } from '../../review/findings.js'
import { reviewTransaction } from '../../review/review.js'
import type { Proposal } from '../../safe/proposal.js'
import type { Call } from '../../safe/transaction.js'
import { proposalResolver } from '../resolve/addresses.js'
import { readSource, textOfSource } from '../resolve/files.js'
import { readQueueBefore } from '../status/queue.js'
import { readCallArguments } from './contract-call.js'
import type { OpenAccount } from './propose.js'

interface DeploymentInput {
  bytecode: string
  abi?: string
  arg: readonly string[]
  salt?: string
}

async function readGivenCode(context: Context, { bytecode, abi }: DeploymentInput): Promise<CreationCode> {
  const source = /^0x[0-9a-f]*$/i.test(bytecode) ? undefined : await readSource(context, bytecode)
  const given = source ? readCreationCode(textOfSource(source), source.label) : readCreationCode(bytecode, '--bytecode')
  if (abi === undefined) return given
  const inputs = readConstructor(parseJson(textOfSource(await readSource(context, abi)), abi), abi)
  if (!inputs) throw badInput(`${abi} holds no ABI.`, 'Give a JSON ABI, or a Foundry or Hardhat artifact.')
  return { ...given, inputs }
}

async function withArguments(context: Context, account: OpenAccount, input: DeploymentInput): Promise<Hex> {
  const { code, inputs } = await readGivenCode(context, input)
  if (!inputs && input.arg.length > 0)
    throw badInput("Hex alone does not tell the types of the constructor's arguments.", 'Give --abi, or an artifact.')
  const entry = { inputs: inputs ?? [], signature: 'The constructor' }
  const args = await readCallArguments(
    context,
    account,
    entry,
    input.arg,
    await proposalResolver(context, account.chain),
  )
  return concat([code, encodeAbiParameters(entry.inputs, args)])
}

async function assertDeployable({ chain, live }: OpenAccount, address: Address): Promise<void> {
  if (!live) return
  const [deployer, existing] = await Promise.all([getCode(live.rpc, CREATE2_DEPLOYER), getCode(live.rpc, address)])
  if (deployer === '0x')
    throw badInput(
      `${chain.name} has no CREATE2 deployer at ${CREATE2_DEPLOYER}.`,
      'Deploy from a wallet, and give the Safe as the owner.',
    )
  if (size(existing) > 0) throw badInput(`This contract is at ${address} already.`, 'Give another --salt for a second.')
}

/** The call to the CREATE2 deployer, and the address that it gives. */
export async function deploymentCall(
  context: Context,
  account: OpenAccount,
  input: DeploymentInput,
  value: bigint,
): Promise<{ call: Call; address: Address }> {
  const salt = numberToHex(parseUint(input.salt ?? '0', '--salt'), { size: 32 })
  const code = await withArguments(context, account, input)
  const { address } = creationBy(CREATE2_DEPLOYER, salt, code, value)
  await assertDeployable(account, address)
  return { call: { to: CREATE2_DEPLOYER, value, data: concat([salt, code]), operation: 0 }, address }
}

/** What its review will say of the constructor, so that it can be put right before anyone is asked to sign. */
export async function constructorFindings(
  context: Context,
  account: OpenAccount,
  proposal: Proposal,
): Promise<Finding[]> {
  const queue = await readQueueBefore(context, account, proposal.tx.nonce)
  const { findings } = await context.ui.progress('Running the constructor', () =>
    reviewTransaction(context, account, proposal, { queue, lookUp: false }),
  )
  return findings.filter(({ code }) => code === 'deployer-is-owner' || code === 'will-revert')
}
