import type { Context } from '../context.js'
import { untilCancelled } from '../waiting.js'

function keyPress({ terminal, ui, signal }: Context, device: string): Promise<void> {
  ui.alert([`Press Enter to choose your ${device}.`])
  let stopListening = (): void => {}
  const pressed = new Promise<void>((resolve) => {
    stopListening = terminal.onInput((data) => data === '\r' && resolve())
  })
  return untilCancelled(pressed, signal).finally(stopListening)
}

export function openDevice<Connection extends { close(): Promise<void> }>(
  context: Context,
  device: 'Ledger' | 'Trezor',
  port: { open(awaitKeyPress: () => Promise<void>): Promise<Connection> },
): Promise<Connection> {
  const opening = port.open(() => keyPress(context, device))
  return untilCancelled(opening, context.signal).catch((error: unknown) => {
    // A chooser that is answered after Ctrl-C must not leave the device held.
    opening.then((late) => late.close()).catch(() => {})
    throw error
  })
}
