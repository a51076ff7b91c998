import type { Terminal } from '@xterm/xterm'

/** A finger that moves less than this, in pixels, taps or presses. */
const SLOP = 8
/** A flick's speed is that of its last moments. */
const FLICK_MS = 100
/** The time in which a glide loses two thirds of its speed. */
const GLIDE_MS = 325
/** In pixels a millisecond. */
const LEAST_SPEED = 0.05

interface Point {
  y: number
  time: number
}

/**
 * xterm.js 6.0 does not scroll by touch. The stylesheet leaves sideways pans and pinches to the browser, and gives
 * vertical drags to this. They move the scrollback, and `screen` too when a remote shell is taller than it.
 */
export function scrollByTouch(screen: HTMLElement, xterm: Terminal): void {
  let finger: { id: number; startY: number; isDragging: boolean; trail: Point[] } | undefined
  let glide = 0
  /** What has been dragged, and is less than a line. */
  let carried = 0

  // Each of these two gives back the pixels that it had no room for.
  function scrollLines(pixels: number): number {
    const { viewportY, baseY } = xterm.buffer.active
    if (viewportY === (pixels < 0 ? 0 : baseY)) return pixels
    const lineHeight = (xterm.element?.querySelector('.xterm-screen')?.clientHeight ?? 0) / xterm.rows || 1
    const lines = Math.trunc((carried + pixels) / lineHeight)
    carried += pixels - lines * lineHeight
    xterm.scrollLines(lines)
    return 0
  }
  function scrollScreen(pixels: number): number {
    const room = pixels < 0 ? screen.scrollTop : screen.scrollHeight - screen.clientHeight - screen.scrollTop
    if (room < 1) return pixels
    screen.scrollTop += pixels
    return 0
  }
  function scroll(pixels: number): void {
    const left = pixels < 0 ? scrollLines(scrollScreen(pixels)) : scrollScreen(scrollLines(pixels))
    // A terminal inside a longer page must not trap the finger.
    if (left !== 0) window.scrollBy({ top: left, behavior: 'instant' })
  }

  function glideOn(speed: number, since: number): void {
    if (Math.abs(speed) < LEAST_SPEED) return
    glide = requestAnimationFrame(() => {
      const now = performance.now()
      const kept = Math.exp((since - now) / GLIDE_MS)
      scroll(speed * GLIDE_MS * (1 - kept))
      glideOn(speed * kept, now)
    })
  }
  const stopGlide = (): void => cancelAnimationFrame(glide)

  screen.addEventListener('pointerdown', ({ pointerId, pointerType, isPrimary, clientY, timeStamp, target }) => {
    stopGlide()
    const isOurs = pointerType !== 'mouse' && isPrimary && !(target as Element).closest('.scrollbar')
    finger = isOurs
      ? { id: pointerId, startY: clientY, isDragging: false, trail: [{ y: clientY, time: timeStamp }] }
      : undefined
  })
  screen.addEventListener('pointermove', ({ pointerId, clientY, timeStamp }) => {
    if (finger?.id !== pointerId || (!finger.isDragging && Math.abs(clientY - finger.startY) < SLOP)) return
    // The row under the finger is about to be replaced.
    if (!finger.isDragging) screen.setPointerCapture(pointerId)
    finger.isDragging = true
    scroll((finger.trail.at(-1)?.y ?? clientY) - clientY)
    finger.trail = [...finger.trail.filter(({ time }) => timeStamp - time < FLICK_MS), { y: clientY, time: timeStamp }]
  })
  screen.addEventListener('pointerup', ({ pointerId, clientY, timeStamp }) => {
    if (finger?.id !== pointerId) return
    const from = finger.trail.find(({ time }) => timeStamp - time < FLICK_MS && time < timeStamp)
    if (finger.isDragging && from) glideOn((from.y - clientY) / (timeStamp - from.time), performance.now())
    finger = undefined
  })
  screen.addEventListener('pointercancel', () => {
    finger = undefined
  })
  // A key brings the prompt back into view, where it must stay.
  xterm.onData(stopGlide)
}
