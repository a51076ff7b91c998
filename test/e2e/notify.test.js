import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest'
import { alice, bob, carol, startAnvil } from '../support/anvil.js'
import { until } from '../support/browser.js'
import { call } from '../support/calls.js'
import { flat, machineOf } from '../support/machine.js'
import { serve } from '../support/servers.js'
import { startService } from '../support/service.js'
import { startWebhook } from '../support/webhooks.js'

let chain, service, machine, safe

beforeAll(async () => {
  chain = await startAnvil()
  service = await startService(chain)
  machine = await machineOf(chain, alice, bob)
  await machine.useChain(chain, `--service-url ${service.url}`)
  await machine.ok('config set abiLookup false')
  await machine.ok([
    'contact',
    'add',
    '--name',
    '<!channel> @everyone [safe](https://evil.example)',
    '--address',
    carol.address,
  ])
})
beforeEach(async () => {
  service.state.quota = Infinity
  safe = await chain.deploySafe()
  await chain.fund(safe.address)
})
afterAll(() => {
  chain.stop()
  service.stop()
})

const propose = async (flags = `--to ${carol.address} --value 1`) =>
  (await machine.json(`tx create ${safe.id} ${flags}`)).safeTxHash

async function webhook(...args) {
  const hook = await startWebhook(...args)
  onTestFinished(hook.stop)
  return hook
}

function watch(url) {
  const watching = machine.start(`tx watch ${safe.id} --interval 1 --json`, { env: { SAFE_NOTIFY_URL: url } })
  onTestFinished(() => watching.child.kill())
  return watching
}

test('each service gets a line that it takes, with no signature, mention or link', async () => {
  const hash = await propose()
  await machine.json(`tx sign ${hash}`)
  const hooks = {}
  for (const name of ['ntfy', 'slack', 'discord']) {
    hooks[name] = await webhook(name)
    const { stdout, stderr } = await machine.ok(`tx watch ${safe.id} --once --json --notify ${hooks[name].url}`)
    expect(stdout + stderr).not.toContain('s3cret')
    const [line, ...others] = hooks[name].lines()
    expect(others).toEqual([])
    expect(line).toContain(`New: ${safe.address} on Local, nonce 0, 1 of 2 signatures.`)
    expect(line).toContain(`Hash ${hash}.`)
    expect(line).toContain(carol.address)
    expect(line).toContain('channel')
    expect(line).not.toMatch(/[<@[\n]|:\/\/|evil\.example|[0-9a-f]{65}/)
  }
  expect(hooks.discord.messages[0].allowed_mentions).toEqual({ parse: [] })
  expect(hooks.slack.messages[0]).toMatchObject({ mrkdwn: false, unfurl_links: false })
  expect(JSON.stringify(machine.stored())).not.toContain('s3cret')
})

test('new, ready and stopped are each told once, after a refusal and an outage', async () => {
  const refusals = [429, 503]
  const hook = await webhook(
    'ntfy',
    (response) => refusals.length > 0 && response.writeHead(refusals.shift(), { 'retry-after': '1' }).end(),
  )
  const hash = await propose()
  const watching = watch(hook.url)
  await until(() => hook.lines().length === 1)
  for (const { name } of [alice, bob]) await machine.json(`tx sign ${hash} --wallet ${name}`)
  await until(() => hook.lines().length === 2)
  service.state.quota = 0
  const { code, stderr } = await watching.ended
  expect([code, hook.lines().map((line) => line.split(':')[0])]).toEqual([5, ['New', 'Ready', 'Stopped']])
  expect(stderr).toContain('HTTP 503')
  // Started again, it fails at once, and stays silent.
  expect([(await watch(hook.url).ended).code, hook.lines().length]).toEqual([5, 3])
})

test('a webhook that hangs holds up neither the watch nor its end', async () => {
  const hook = await webhook('slack', () => true)
  await propose()
  const watching = watch(hook.url)
  await until(() => hook.requests.length === 1)
  const second = await propose(`--to ${carol.address} --value 2`)
  await until(() => watching.output.stdout.includes(second))
  watching.child.kill('SIGINT')
  expect((await watching.ended).code).toBe(10)
})

test('a long queue is five lines and a count, with its danger first', async () => {
  machine.write(
    'pay.csv',
    `receiver,amount\n${[1, 2, 3, 4, 5, 6, 7].map((n) => `${carol.address},0.0${n}\n`).join('')}`,
  )
  await machine.json(`tx batch pay.csv ${safe.id} --split 1`)
  const { data } = call(carol.address, 'run(uint256)', 1n)
  await propose(`--to ${carol.address} --data ${data} --operation delegatecall`)
  const hook = await webhook('discord')
  await machine.ok(`tx watch ${safe.id} --once --notify ${hook.url}`)
  expect(hook.lines()).toHaveLength(6)
  expect(hook.lines().map((line) => line.includes('DANGER'))).toEqual([true, false, false, false, false, false])
  expect(hook.lines()[5]).toBe('And 3 more transactions. See: safe tx list')
})

test('a failure names no part of the URL, a redirect is not followed, and offline nothing is sent', async () => {
  await propose()
  const [elsewhere, down] = [await webhook('ntfy'), await serve(() => {})]
  down.stop()
  const moved = await webhook('ntfy', (response) => response.writeHead(307, { location: elsewhere.url }).end())
  const gone = await webhook('slack', (response) => response.writeHead(404).end('no_service s3cret-token'))
  for (const [url, words] of [
    [moved.url, 'redirect'],
    [gone.url, 'HTTP 404'],
    [`${down.url}/s3cret`, 'cannot be reached'],
  ]) {
    const { stdout, stderr } = await machine.ok(`tx watch ${safe.id} --once --notify ${url}`)
    expect(flat(stderr)).toContain(words)
    expect(stdout).toContain('New')
    expect(stdout + stderr).not.toMatch(new RegExp(`s3cret|:${new URL(url).port}\\b`))
  }
  expect((await machine.refuses(`tx watch ${safe.id} --offline --notify ${elsewhere.url}`)).exitCode).toBe(5)
  expect(elsewhere.requests).toEqual([])
})
