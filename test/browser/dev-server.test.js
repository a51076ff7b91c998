import { spawn } from 'node:child_process'
import { utimesSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { root } from '../../scripts/tools.js'
import { launchBrowser, openPage, until } from '../support/browser.js'
import { GUARD, PASSWORD } from '../support/machine.js'

async function startDevServer() {
  const server = spawn(process.execPath, ['--require', GUARD, 'packages/web/dev.js', '--port', '0'], {
    cwd: root,
    env: { ...process.env, NO_COLOR: '1', NODE_ENV: 'development' },
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  onTestFinished(() => server.kill())
  let output = ''
  server.stdout.on('data', (text) => {
    output += text
  })
  const url = () => /http:\S+\//.exec(output)?.[0]
  await until(url, () => output)
  return url()
}

test('the page runs from its sources, and reloads when a file of core changes', async () => {
  const browser = await launchBrowser()
  onTestFinished(() => browser.close())
  const user = await openPage(browser, await startDevServer())
  let reloads = 0
  user.page.on('load', () => reloads++)

  // Between them, these load the EVM, the prompts and the worker.
  expect(await user.run('demo')).toMatch(/executed/i)
  await user.start('wallet create --name fresh')
  await user.answer('New password', PASSWORD)
  await user.answer('Repeat', PASSWORD)
  await user.finished()
  expect(await user.run('wallet list')).toContain('fresh')
  expect([reloads, user.errors]).toEqual([0, []])

  utimesSync(join(root, 'packages/core/src/errors.ts'), new Date(), new Date())
  await expect.poll(() => reloads).toBe(1)
})
