// On SIGUSR2, prints the memory that is still in use after a full collection.
require('node:v8').setFlagsFromString('--expose-gc')
const collect = require('node:vm').runInNewContext('gc')
let readings = 0
process.on('SIGUSR2', () => {
  collect()
  const { heapUsed, external } = process.memoryUsage()
  process.stderr.write(`reading ${++readings}: ${heapUsed + external} bytes\r\n`)
})
