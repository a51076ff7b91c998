// Firefox, driven over WebDriver BiDi with no driver.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import WebSocket from 'ws'
import { findFirefox } from '../../scripts/browser.js'
import { until } from './browser.js'
import { createMachine } from './machine.js'

const ENTER = '\uE007'

/** Firefox's own traffic is turned off. What is left goes to a proxy that hangs up, and no name is looked up. */
const preferences = (proxyPort) => ({
  'network.proxy.type': 1,
  'network.proxy.http': '127.0.0.1',
  'network.proxy.http_port': proxyPort,
  'network.proxy.ssl': '127.0.0.1',
  'network.proxy.ssl_port': proxyPort,
  'network.proxy.failover_direct': false,
  'network.proxy.allow_bypass': false,
  'network.dns.disabled': true,
  'network.dns.disablePrefetch': true,
  'network.trr.mode': 5,
  'network.http.http3.enable': false,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
  'media.peerconnection.enabled': false,
  'services.settings.server': 'data:,#remote-settings-dummy/v1',
  'toolkit.telemetry.enabled': false,
  'toolkit.telemetry.unified': false,
  'datareporting.policy.dataSubmissionEnabled': false,
  'datareporting.healthreport.uploadEnabled': false,
  'datareporting.usage.uploadEnabled': false,
  'app.update.disabledForTesting': true,
  'app.normandy.enabled': false,
  'extensions.update.enabled': false,
  'extensions.systemAddon.update.enabled': false,
  'extensions.getAddons.cache.enabled': false,
  'media.gmp-manager.updateEnabled': false,
  'browser.safebrowsing.malware.enabled': false,
  'browser.safebrowsing.phishing.enabled': false,
  'browser.region.update.enabled': false,
  'browser.region.network.url': '',
  'browser.newtabpage.enabled': false,
  'browser.startup.page': 0,
  'dom.push.connection.enabled': false,
  // Tests read the screen from the DOM renderer.
  'webgl.disabled': true,
})

async function connect(url) {
  const socket = new WebSocket(`${url}/session`)
  const [waiting, errors] = [new Map(), []]
  socket.on('message', (data) => {
    const message = JSON.parse(data)
    if (message.type !== 'event') waiting.get(message.id)?.(message)
    else if (message.params.type === 'javascript' && message.params.level === 'error') errors.push(message.params)
  })
  await once(socket, 'open')
  async function send(method, params) {
    const id = waiting.size + 1
    socket.send(JSON.stringify({ id, method, params }))
    const reply = await new Promise((resolve) => waiting.set(id, resolve))
    if (reply.type === 'error') throw new Error(`${method}: ${reply.message}`)
    return reply.result
  }
  await send('session.new', { capabilities: {} })
  await send('session.subscribe', { events: ['log.entryAdded'] })
  return { send, errors }
}

/** A tab with storage of its own, driven as `userOf` drives one of Chromium's. */
async function openTab({ send, errors }, url) {
  const { userContext } = await send('browser.createUserContext', {})
  const { context } = await send('browsingContext.create', { type: 'tab', userContext })
  await send('browsingContext.setViewport', { context, viewport: { width: 1400, height: 1400 } })

  async function evaluate(work, ...args) {
    const expression = `(async () => JSON.stringify([await (${work})(...${JSON.stringify(args)})]))()`
    const reply = await send('script.evaluate', { expression, target: { context }, awaitPromise: true })
    if (reply.type === 'exception') throw new Error(reply.exceptionDetails.text)
    return JSON.parse(reply.result.value)[0]
  }
  const texts = (selector) =>
    evaluate(
      (selector) =>
        [...(document.querySelector('safe-terminal')?.shadowRoot ?? document).querySelectorAll(selector)].map(
          (node) => node.textContent,
        ),
      selector,
    )
  const screen = async () =>
    (await texts('.pane:not([hidden]) .xterm-rows > div'))
      .map((row) => row.replaceAll('\u00a0', ' ').trimEnd())
      .join('\n')
      .trimEnd()
  const sees = (expected) =>
    until(
      async () => expected.test(await screen()),
      async () => `${expected} in\n${await screen()}`,
    )
  function type(text) {
    const actions = [...text.replaceAll('\n', ENTER)].flatMap((value) => [
      { type: 'keyDown', value },
      { type: 'keyUp', value },
    ])
    return send('input.performActions', { context, actions: [{ type: 'key', id: 'keyboard', actions }] })
  }
  await send('browsingContext.navigate', { context, url, wait: 'complete' })
  return {
    evaluate,
    texts,
    screen,
    sees,
    type,
    errors: () => errors.filter(({ source }) => source.context === context).map(({ text }) => text),
    reload: () => send('browsingContext.reload', { context, wait: 'complete' }),
    /** Gives the screen once the command has ended. */
    async run(line) {
      await sees(/safe[^\n]*>$/)
      const before = await screen()
      await type(`${line}\n`)
      await until(async () => (await screen()) !== before && /\nsafe[^\n]*>$/.test(await screen()), screen)
      return screen()
    },
  }
}

export async function launchFirefox() {
  const proxy = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1')
  await once(proxy, 'listening')
  const { home, write } = createMachine()
  const lines = Object.entries(preferences(proxy.address().port)).map(
    ([name, value]) => `user_pref("${name}", ${JSON.stringify(value)});\n`,
  )
  write('user.js', lines.join(''))
  const child = spawn(findFirefox(), ['--headless', '--no-remote', '--profile', home, '--remote-debugging-port', '0'], {
    // With the first of these, Firefox ends rather than connect to another machine.
    env: { MOZ_DISABLE_NONLOCAL_CONNECTIONS: '1', MOZ_CRASHREPORTER_DISABLE: '1', HOME: home, PATH: process.env.PATH },
    stdio: ['ignore', 'ignore', 'pipe'],
  })
  const ended = once(child, 'exit')
  async function close() {
    child.kill()
    await ended
    proxy.close()
  }
  let log = ''
  child.stderr.on('data', (data) => {
    log += data
  })
  const address = () => /BiDi listening on (ws:\S+)\n/.exec(log)?.[1]
  try {
    await until(address, () => log)
    const session = await connect(address())
    return { open: (url) => openTab(session, url), close }
  } catch (error) {
    await close()
    throw error
  }
}
