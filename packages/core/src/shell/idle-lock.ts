const IDLE_MS = 5 * 60_000

export interface IdleLock {
  /** Call on every key. */
  touch(): void
  stop(): void
}

/** Calls `lock` once nobody has typed for five minutes. */
export function lockWhenIdle(lock: () => void): IdleLock {
  let timer: ReturnType<typeof setTimeout> | undefined
  let last = Date.now()
  return {
    touch() {
      // Timers stand still while a laptop sleeps. The clock does not.
      if (Date.now() - last >= IDLE_MS) lock()
      last = Date.now()
      clearTimeout(timer)
      timer = setTimeout(lock, IDLE_MS)
    },
    stop() {
      clearTimeout(timer)
      lock()
    },
  }
}
