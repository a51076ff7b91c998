// Lets a test move the binary's clock: each SIGUSR2 is six minutes.
const realNow = Date.now
let offset = 0
Date.now = () => realNow() + offset
process.on('SIGUSR2', () => {
  offset += 6 * 60_000
  process.stderr.write(`The clock is ${offset / 60_000} minutes ahead\r\n`)
})
