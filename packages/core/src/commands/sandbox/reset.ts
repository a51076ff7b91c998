import type { Run } from '../../command-line/declare.js'
import { CHAIN_FOLDERS } from '../../store/layout.js'
import { removeSafes } from '../../store/safes.js'
import { isSandbox, SANDBOX, SANDBOX_STATE_KEY } from '../../store/sandbox.js'

export const run: Run = async ({ storage, ui }) => {
  await ui.confirm('Empty the sandbox, and forget its Safes and transactions?')
  await removeSafes(storage, isSandbox)
  for (const folder of CHAIN_FOLDERS) {
    const names = (await storage.list(folder)).filter((name) => name.startsWith(`${SANDBOX.chainId}-`))
    for (const name of names) await storage.update(`${folder}/${name}`, () => undefined)
  }
  await storage.update(SANDBOX_STATE_KEY, () => undefined)
  return { message: 'The sandbox is empty again' }
}
