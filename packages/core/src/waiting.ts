import { cancelled, hasCode } from './errors.js'

const HINT_WAIT_MS = 50

export function throwIfCancelled(signal: AbortSignal): void {
  if (signal.aborted) throw cancelled()
}

const waiters = new WeakMap<AbortSignal, Set<() => void>>()

/** Returns how to stop listening. All callers share one listener, since Node warns of a leak from the eleventh. */
export function onAbort(signal: AbortSignal, listener: () => void): () => void {
  const listeners = waiters.get(signal) ?? new Set()
  if (!waiters.has(signal)) {
    waiters.set(signal, listeners)
    const tellAll = (): void => {
      for (const each of [...listeners]) each()
    }
    signal.addEventListener('abort', tellAll, { once: true })
  }
  listeners.add(listener)
  return () => listeners.delete(listener)
}

/** Stops waiting for `work` when the signal aborts, for work that cannot itself be interrupted. */
export function untilCancelled<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(cancelled())
    if (signal.aborted) abort()
    work.then(resolve, reject).finally(onAbort(signal, abort))
  })
}

/** As `untilCancelled`, but work that heeds the signal gets a moment to say, in its own hint, what it left behind. */
export async function untilCancelledWithHint<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  try {
    return await untilCancelled(work, signal)
  } catch (error) {
    if (!signal.aborted) throw error
    const moment = new Promise<void>((resolve) => setTimeout(resolve, HINT_WAIT_MS))
    const ending = await Promise.race([work, moment]).catch((own: unknown) => own)
    throw hasCode(ending, 'cancelled') ? ending : error
  }
}

export function sleep(milliseconds: number, signal: AbortSignal): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined
  const elapsed = new Promise<void>((resolve) => {
    timer = setTimeout(resolve, milliseconds)
  })
  return untilCancelled(elapsed, signal).finally(() => clearTimeout(timer))
}

/** Gives `work` a signal that also aborts after so long, and when it is done. Running out of time is `undefined`. */
export async function withinSeconds<T>(
  seconds: number,
  signal: AbortSignal,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T | undefined> {
  const deadline = new AbortController()
  const timer = setTimeout(() => deadline.abort(), seconds * 1000)
  try {
    return await untilCancelled(untilCancelled(work(deadline.signal), deadline.signal), signal)
  } catch (error) {
    throwIfCancelled(signal)
    if (deadline.signal.aborted) return undefined
    throw error
  } finally {
    clearTimeout(timer)
    deadline.abort()
  }
}
