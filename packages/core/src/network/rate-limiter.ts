import { sleep } from '../waiting.js'

export type RateLimiter = <T>(request: () => Promise<T>) => Promise<T>

/**
 * Keeps requests to `perSecond`. Each waits until a second after the reply to the one `perSecond` places before it, so
 * that the limit holds by the host's clock whatever the delays on the way. When a request throws, those that wait
 * behind it fail with it, rather than time out one after another.
 */
export function createRateLimiter(perSecond: number, signal: AbortSignal): RateLimiter {
  const replyTimes: Promise<number>[] = []
  return (request) => {
    const earlier = replyTimes.length === perSecond ? replyTimes.shift() : undefined
    const reply = (async () => {
      if (earlier) await sleep(Math.max(0, (await earlier) + 1000 - Date.now()), signal)
      return request()
    })()
    const replyTime = reply.then(() => Date.now())
    // The caller hears of a failure through `reply`.
    replyTime.catch(() => undefined)
    replyTimes.push(replyTime)
    return reply
  }
}
