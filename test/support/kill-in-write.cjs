// Loaded into the binary under test. From the moment it reaches for the lock, each file system call in the data
// directory has a point before it, and a write has another in its middle. At point KILL_AT the process dies.
const fs = require('node:fs')

const { KILL_AT, KILL_FRACTION, SAFE_CONFIG_DIR } = process.env
const { writeSync } = fs
const descriptors = new Set()
let points = 0
let depth = 0

function point(name, lastAct) {
  writeSync(2, `point ${name}\n`)
  if (++points !== Number(KILL_AT)) return
  lastAct?.()
  process.kill(process.pid, 'SIGKILL')
}

for (const [name, real] of Object.entries(fs)) {
  if (!name.endsWith('Sync') || typeof real !== 'function') continue
  fs[name] = Object.assign((target, ...rest) => {
    const isOurs = descriptors.has(target) || String(target).startsWith(SAFE_CONFIG_DIR)
    if (depth > 0 || !isOurs || (points === 0 && !String(target).endsWith('.lock'))) return real(target, ...rest)
    depth++
    try {
      point(name)
      const [data] = rest
      if (name.startsWith('write') && data.length > 0)
        point('mid-write', () => real(target, data.slice(0, data.length * Number(KILL_FRACTION))))
      const result = real(target, ...rest)
      if (name === 'openSync') descriptors.add(result)
      if (name === 'closeSync') descriptors.delete(target)
      return result
    } finally {
      depth--
    }
  }, real)
}
