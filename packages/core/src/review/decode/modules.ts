import { type Address, zeroAddress } from 'viem'
import { recogniseModule, withSettings } from '../../network/modules.js'
import type { Rpc } from '../../network/rpc.js'
import type { SafeSettings } from '../../network/safe-state.js'
import type { Action } from '../../protocols/actions.js'
import type { KnownModule } from '../../safe/modules.js'

/** Past this many, a module counts as unknown. */
const MOST_MODULES = 200

export type ExtensionRole = 'module' | 'guard'

export const modulesEnabledBy = (actions: readonly Action[]): Address[] =>
  actions.flatMap((action) => (action.kind === 'module' && action.enabled ? [action.module] : []))

/** The modules and guards that a Safe has, or is given by these actions. Their order is no matter. */
export function extensionsOf(
  safe: Address,
  settings: SafeSettings | undefined,
  actions: readonly Action[],
): Map<Address, ExtensionRole> {
  const own = actions.filter((action) => 'safe' in action && action.safe === safe)
  const newGuards = own.flatMap((action) =>
    action.kind === 'slot' && (action.setting === 'guard' || action.setting === 'moduleGuard') ? [action.address] : [],
  )
  const extensions = new Map<Address, ExtensionRole>()
  for (const guard of [settings?.guard, settings?.moduleGuard, ...newGuards])
    if (guard && guard !== zeroAddress) extensions.set(guard, 'guard')
  for (const module of [...(settings?.modules ?? []), ...modulesEnabledBy(own)]) extensions.set(module, 'module')
  return extensions
}

/** Finds out which addresses are known modules. */
export class ModuleFinder {
  readonly found = new Map<Address, KnownModule>()
  private readonly asked = new Set<Address>()

  constructor(private readonly rpc: Rpc | undefined) {}

  /** A proxy that is yet to be deployed has no code to go by. */
  learnDeployments(actions: readonly Action[]): void {
    for (const action of actions) if (action.kind === 'deployment') this.found.set(action.address, action.module)
  }

  /** One round trip. */
  async recognise(addresses: readonly Address[]): Promise<void> {
    const { rpc } = this
    if (!rpc) return
    const fresh = [...new Set(addresses)].filter((address) => !this.asked.has(address)).slice(0, MOST_MODULES)
    for (const address of fresh) this.asked.add(address)
    await Promise.all(fresh.map(async (address) => this.learn(address, await recogniseModule(rpc, address))))
  }

  learn(address: Address, module: KnownModule | undefined): void {
    if (module) this.found.set(address, module)
  }

  /** One round trip, and none unless a Zodiac proxy is among them. */
  async readSettings(addresses: readonly Address[]): Promise<void> {
    const { rpc } = this
    if (!rpc) return
    const wanted = new Set(addresses)
    const unread = [...this.found].filter(([address, { owner }]) => wanted.has(address) && !owner)
    await Promise.all(
      unread.map(async ([address, module]) => this.learn(address, await withSettings(rpc, address, module))),
    )
  }
}
