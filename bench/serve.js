import { once } from 'node:events'
import { fileURLToPath } from 'node:url'
import { createMachine } from '../test/support/machine.js'
import { dial, dialWithShell, startHost } from '../test/support/remote.js'
import { median } from './measure.js'

export async function measure(report) {
  const host = await startHost(createMachine({ preload: [fileURLToPath(new URL('heap.cjs', import.meta.url))] }))
  const controller = await dialWithShell(host.first)
  const viewers = []
  while (viewers.length < 20) {
    viewers.push(await dial(await host.invite('v')))
    await viewers.at(-1).next('screen')
  }
  await controller.run('demo')

  const echoes = []
  for (let key = 0; key < 200; key++) {
    const started = performance.now()
    const seen = [controller, ...viewers].map(({ socket }) => once(socket, 'message'))
    controller.send({ type: 'input', shell: 1, data: key % 2 === 0 ? 'a' : '\x7f' })
    await Promise.all(seen)
    echoes.push(performance.now() - started)
  }
  report('`serve`: a key echoed to its typist and 20 viewers', median(echoes), 'ms', 10)

  let readings = 0
  async function memoryAfter(reconnects) {
    for (let round = 0; round < reconnects; round++) {
      const client = await dial(host.first, { greeting: { type: 'resume', credential: controller.credential } })
      await client.next('screen')
      client.socket.close()
      await client.closed
    }
    process.kill(host.pid, 'SIGUSR2')
    const reading = new RegExp(`reading ${++readings}: (\\d+) bytes`)
    await host.waitFor(reading)
    return Number(reading.exec(host.screen())[1]) / 2 ** 20
  }
  const warm = await memoryAfter(20)
  report('`serve`: memory gained over 100 reconnects', (await memoryAfter(100)) - warm, 'MB', 1)
  host.kill()
}
