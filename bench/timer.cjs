// Times runs of Node from a small process, since starting one from a large process would add to every figure.
const { spawnSync } = require('node:child_process')

const { commands, runs } = JSON.parse(process.argv[2])
const times = commands.map(() => [])
for (let run = 0; run < runs; run++) {
  for (const [index, { args, ...place }] of commands.entries()) {
    const started = performance.now()
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { ...place, maxBuffer: 2 ** 30 })
    times[index].push(performance.now() - started)
    if (status !== 0) throw new Error(`${args.join(' ')} failed: ${stdout}${stderr}`)
  }
}
console.log(JSON.stringify(times))
