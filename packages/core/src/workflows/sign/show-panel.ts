import type { Context } from '../../context.js'
import type { Panel } from '../../ports/panel.js'
import { throwIfCancelled } from '../../waiting.js'

type Panels = typeof import('../../review/view/panel/panel.js')

/** Fills the panel, on a platform that has one. */
export async function showPanel(
  { panel, signal }: Context,
  make: (panels: Panels) => Panel | Promise<Panel>,
): Promise<void> {
  if (!panel) return
  const made = await make(await import('../../review/view/panel/panel.js'))
  // After Ctrl-C the panel belongs to the next command.
  throwIfCancelled(signal)
  await panel.show(made)
}
