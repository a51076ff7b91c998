import type { Address, Hex } from 'viem'
import { tryDecode } from '../../abi/try-decode.js'
import { unlessCode } from '../../errors.js'
import { searchSetupLog } from '../../network/creation-tx.js'
import { getCode } from '../../network/eth.js'
import { delegationIn } from '../../network/proxies.js'
import type { Rpc } from '../../network/rpc.js'
import { readSafe } from '../../network/safe-state.js'
import { type Control, isSameControl, type OwnerContracts } from '../../review/checks/copy.js'
import type { Chain } from '../../store/chains.js'
import { hasOtherWayIn } from './safe-code.js'

// A key is the same on every chain. An owner that is a contract has owners of its own on each.

const MOST_DEPTH = 3

interface Side {
  chain: Chain
  rpc: Rpc
  /** For a search of logs, where `rpc` has witnesses. */
  unwitnessed?: Rpc
}

type Sides = { original: Side; copy: Side }

/** An EIP-7702 account has code, and still has its key on every chain. */
const isContract = (code: Hex): boolean => code !== '0x' && !delegationIn(code)

async function firstControlOf({ rpc, unwitnessed = rpc }: Side, safe: Address): Promise<Control | undefined> {
  const [log] = (await searchSetupLog(unwitnessed, safe)).logs
  const setup = log && tryDecode('address[], uint256', log.data)
  return setup && { owners: setup[0], threshold: Number(setup[1]) }
}

/** `path` is the Safes that this owner has a say in. */
async function compareOwner(sides: Sides, owner: Address, path: readonly Address[]): Promise<(keyof OwnerContracts)[]> {
  if (path.includes(owner)) return []
  const { original, copy } = sides
  const [originalCode, copyCode] = await Promise.all([getCode(original.rpc, owner), getCode(copy.rpc, owner)])
  if (!isContract(originalCode) && !isContract(copyCode)) return []
  const isAbsent = copyCode === '0x'
  const doubt = isAbsent ? 'absent' : 'unlike'
  if (path.length > MOST_DEPTH) return [doubt]
  const read = ({ rpc, chain }: Side) => readSafe(rpc, chain, owner).catch(unlessCode('safe-not-found'))
  const [today, deployed] = await Promise.all([read(original), isAbsent ? undefined : read(copy)])
  // Anyone can deploy a Safe that is absent, with the owners that it began with.
  const control = today && (isAbsent ? await firstControlOf(original, owner) : deployed)
  if (!today || !control) return [doubt]

  const inner = await compareOwnerContracts(sides, control, today, [...path, owner])
  const outsiders = control.owners.filter((each) => !today.owners.includes(each) || inner.foreign.includes(each))
  if (outsiders.length >= control.threshold) return isAbsent ? ['foreign', 'absent'] : ['foreign']
  if (!deployed) return ['absent']
  if (hasOtherWayIn(copy.chain, copyCode, deployed, today)) return ['foreign']
  return isSameControl(deployed, today) && outsiders.length + inner.unlike.length === 0 ? [] : ['unlike']
}

/** How the contracts among the owners that a copy shares with the original stand on the copy's chain. */
export async function compareOwnerContracts(
  sides: Sides,
  copy: Control,
  today: Control,
  path: readonly Address[],
): Promise<OwnerContracts> {
  const { owners } = copy
  const found = await Promise.all(owners.map((owner) => compareOwner(sides, owner, path)))
  const those = (kind: keyof OwnerContracts): Address[] => owners.filter((_, index) => found[index]?.includes(kind))
  const shared = (owner: Address): boolean => today.owners.includes(owner)
  return { absent: those('absent'), foreign: those('foreign').filter(shared), unlike: those('unlike').filter(shared) }
}
