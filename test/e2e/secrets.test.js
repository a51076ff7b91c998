import { test } from 'vitest'
import { carol, MNEMONIC } from '../support/anvil.js'
import { createMachine, PASSWORD } from '../support/machine.js'
import { SECRET_FILES, SECRET_LINES, secretsIn, secretsStored } from '../support/secrets.js'
import { KEYS, openTerminal } from '../support/terminal.js'

function prepared() {
  const machine = createMachine({ env: { SAFE_WALLET_PASSWORD: '' } })
  for (const [name, content] of Object.entries(SECRET_FILES)) machine.write(name, content)
  return machine
}

test.concurrent('no command prints or stores a secret that it was given', async ({ expect }) => {
  const machine = prepared()
  for (const [exitCode, line] of SECRET_LINES) {
    const argv = line.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ''))
    const { code, stdout, stderr } = await machine.run(argv)
    expect.soft(code, `${line}\n${stderr}`).toBe(exitCode)
    expect.soft(secretsIn(stdout + stderr), line).toEqual([])
  }
  const { privateKey } = await machine.json('wallet create --name fresh --password-file password')
  const stored = machine.stored()
  expect(JSON.stringify(stored)).not.toContain(privateKey.slice(2))
  expect(secretsStored(stored)).toEqual([])
  // The search does find what is there.
  expect(secretsIn(stored['config.json'])).not.toEqual([])
})

test.concurrent('the shell keeps no secret from a line or a prompt', async ({ expect }) => {
  const machine = prepared()
  const terminal = openTerminal(machine, 'shell', { columns: 300 })
  let prompts = 0
  const ready = () =>
    terminal.waitFor({ test: (screen) => screen.endsWith('safe>') && screen.match(/^safe>/gm).length > prompts })
  async function enter(line) {
    await ready()
    prompts++
    terminal.type(`${line}\r`)
  }
  for (const [, line] of SECRET_LINES) await enter(line)

  await enter('wallet import --name typed')
  await terminal.answer('Import from', KEYS.enter)
  await terminal.answer('Private key', `${carol.key}\r`)
  await terminal.answer('New password', `${PASSWORD}\r`)
  await terminal.answer('Repeat', `${PASSWORD}\r`)
  await enter('wallet import --name phrase --path m/44h/60h/0h/0/0')
  await terminal.answer('Import from', KEYS.down + KEYS.enter)
  await terminal.answer('Mnemonic', `${MNEMONIC} junk\r`)
  await terminal.waitFor(/valid checksum[^◇]*◆/)
  await terminal.answer('Mnemonic', KEYS.ctrlC)
  await enter('config set safeApiKey')
  await terminal.answer('Key for', 'c0nfigured-typed\r')
  await ready()
  // What the user typed on a command line is on their screen by their own doing.
  const printed = terminal.screen().replace(/^safe>.*$/gm, '')
  // A password typed when no prompt was waiting.
  await enter(PASSWORD)
  await enter(KEYS.ctrlD)
  await terminal.ended

  expect(printed.match(/Wallet imported/g)).toHaveLength(4)
  expect.soft(secretsIn(printed)).toEqual([])
  expect(JSON.parse(machine.stored()['history.json']).lines).toEqual(
    expect.arrayContaining(['config show', 'wallet import --name typed', 'sandbox fund bob']),
  )
  expect(secretsStored(machine.stored())).toEqual([])
})
