import type { OutputStream, TerminalPort } from '../ports/terminal.js'
import { onAbort, throwIfCancelled } from '../waiting.js'
import { drawQr } from './qr.js'

const [ALTERNATE_SCREEN, MAIN_SCREEN, CLEAR] = ['\x1b[?1049h', '\x1b[?1049l', '\x1b[H\x1b[J']

interface Surface {
  terminal: TerminalPort
  options: { color: boolean }
  signal: AbortSignal
}

export interface Animation {
  /** `shown` counts from 0, and without end. */
  frame(shown: number): { code: string; caption: string }
  frameMs: number
}

/** Shows QR codes in turn, on a screen of their own, until a key is pressed. It gives that key. */
export async function animateQr(
  { terminal, options, signal }: Surface,
  screen: OutputStream,
  { frame, frameMs }: Animation,
): Promise<string> {
  throwIfCancelled(signal)
  let shown = 0
  function next(): void {
    const { code, caption } = frame(shown++)
    screen.write(`${CLEAR}${drawQr(code, options.color)}${caption}`)
  }
  screen.write(ALTERNATE_SCREEN)
  next()
  const timer = setInterval(next, frameMs)
  let stops: (() => void)[] = []
  const key = await new Promise<string>((resolve) => {
    stops = [terminal.onInput(resolve), onAbort(signal, () => resolve(''))]
  })
  clearInterval(timer)
  for (const stop of stops) stop()
  screen.write(MAIN_SCREEN)
  throwIfCancelled(signal)
  return key
}
