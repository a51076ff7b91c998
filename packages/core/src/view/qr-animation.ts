import type { OutputStream, TerminalPort } from '../ports/terminal.js'
import { onAbort, throwIfCancelled } from '../waiting.js'
import { drawQr } from './qr.js'

const [ALTERNATE_SCREEN, MAIN_SCREEN, CLEAR] = ['\x1b[?1049h', '\x1b[?1049l', '\x1b[H\x1b[J']
const TOO_SMALL = 'The code does not fit. Make this window larger.\n'

interface Surface {
  terminal: TerminalPort
  options: { color: boolean }
  signal: AbortSignal
}

export interface Animation {
  /** `shown` counts from 0, and without end. */
  frame(shown: number): { code: string; caption: string }
  frameMs: number
  /** By default, any key does. */
  endsAt?(key: string): boolean
}

/** Shows QR codes in turn, on a screen of their own, until a key is pressed. It gives that key. */
export async function animateQr(
  { terminal, options, signal }: Surface,
  screen: OutputStream,
  { frame, frameMs, endsAt = () => true }: Animation,
): Promise<string> {
  throwIfCancelled(signal)
  let shown = 0
  function next(): void {
    const { code, caption } = frame(shown++)
    const drawn = drawQr(code, options.color)
    const { columns, rows } = terminal.size()
    // Each line is two modules high, and the last has one.
    const height = drawn.split('\n').length - 1
    screen.write(`${CLEAR}${height < rows && 2 * height - 1 <= columns ? drawn : TOO_SMALL}${caption}`)
  }
  screen.write(ALTERNATE_SCREEN)
  next()
  const timer = setInterval(next, frameMs)
  let stops: (() => void)[] = []
  const key = await new Promise<string>((resolve) => {
    stops = [terminal.onInput((data) => endsAt(data) && resolve(data)), onAbort(signal, () => resolve(''))]
  })
  clearInterval(timer)
  for (const stop of stops) stop()
  screen.write(MAIN_SCREEN)
  throwIfCancelled(signal)
  return key
}
