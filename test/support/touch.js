const STEPS = 10

/** Touches that go through Chromium's own input. Each carries its time, so a busy machine does not change a gesture. */
export async function fingerOn(page) {
  const session = await page.context().newCDPSession(page)
  const touch = (type, ms, ...points) =>
    session.send('Input.dispatchTouchEvent', {
      type,
      timestamp: ms / 1000,
      touchPoints: points.map(([x, y]) => ({ x, y })),
    })

  async function drag(from, to, { restMs = 300 } = {}) {
    const start = Date.now()
    await touch('touchStart', start, from)
    for (let step = 1; step <= STEPS; step++) {
      const point = from.map((value, axis) => value + ((to[axis] - value) * step) / STEPS)
      await touch('touchMove', start + step * 8, point)
    }
    await touch('touchEnd', start + STEPS * 8 + restMs)
  }
  return { drag, flick: (from, to) => drag(from, to, { restMs: 4 }) }
}
