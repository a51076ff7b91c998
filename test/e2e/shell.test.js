import { expect, test } from 'vitest'
import { alice } from '../support/anvil.js'
import { machineOf, PASSWORD } from '../support/machine.js'
import { serve } from '../support/servers.js'
import { KEYS, openTerminal } from '../support/terminal.js'

test('the shell runs natively: use, completion, redirection, an unlocked key, lock and Ctrl-C', async () => {
  const silent = await serve(() => {})
  const machine = await machineOf({ chainId: 31337, url: silent.url }, alice)
  await machine.ok('account create --chain-id sandbox --owners alice --threshold 1 --name payroll')
  await machine.ok('sandbox fund alice')
  const terminal = openTerminal(machine, 'shell')
  let sent = 0
  async function enter(keys) {
    await terminal.waitFor(new RegExp(`(safe[^\\n]*>[\\s\\S]*?){${sent++}}safe[^\\n]*>$`))
    terminal.type(keys)
  }

  await enter('use pay\t')
  await terminal.waitFor('use payroll')
  terminal.type(KEYS.enter)
  await enter('safe account deploy --yes\r')
  await terminal.answer('Password', `${PASSWORD}\r`)
  await enter('tx create --to alice --json > made.json\r')
  await enter('')
  const { safeTxHash } = JSON.parse(machine.read('made.json'))
  terminal.type(`tx sign --yes ${safeTxHash.slice(0, 5)}\t`)
  await terminal.waitFor(safeTxHash)
  terminal.type(KEYS.enter)
  await terminal.waitFor('Signed as alice')

  await enter('lock\r')
  await enter(`tx execute ${safeTxHash} --yes\r`)
  await terminal.answer('Password', KEYS.ctrlC)
  await enter(`account info local:${alice.address}\r`)
  await terminal.waitFor('Reading the Safe on Local')
  terminal.type(KEYS.ctrlC)
  await enter(KEYS.ctrlD)
  expect(await terminal.ended).toBe(0)
  expect(terminal.screen().match(/Cancelled/g)).toHaveLength(2)
  expect(JSON.parse(machine.stored()['history.json']).lines).toContain(`tx execute ${safeTxHash} --yes`)
  silent.stop()
})
