import { cpus } from 'node:os'
import { removeMachines } from '../test/support/machine.js'

const SECTIONS = ['start', 'review', 'audit', 'connect', 'real-work', 'payouts', 'page', 'serve']
const chosen = process.argv.length > 2 ? process.argv.slice(2) : SECTIONS

/** Prints one figure beside its limit, as a row of a Markdown table. */
function report(what, value, unit, limit) {
  const shown = `${Number(value.toPrecision(3))} ${unit}`
  console.log(
    `| ${what} | ${shown}${value > limit ? ' **over**' : ''} | ${limit === undefined ? '' : `${limit} ${unit}`} |`,
  )
  if (value > limit) process.exitCode = 1
}

console.log(
  `Node ${process.version}, ${cpus().length} × ${cpus()[0].model}\n\n| Work | Measured | At most |\n|---|---|---|`,
)
for (const section of chosen) {
  if (section === 'real-work' && !process.env.SAFE_CORPUS)
    console.log('| Real work | not measured: set SAFE_CORPUS | |')
  else await (await import(`./${section}.js`)).measure(report)
}
removeMachines()
