import { expect, test } from 'vitest'
import { commandsFor } from '../commands/catalog.js'
import { runCommand } from '../run-command.js'

/** It has no store, files, prompts or crypto, so a command that got as far as using one would fail in another way. */
async function outcomeOf(line: string) {
  const output = { isTerminal: false, write() {} }
  const platform = { refusesKeys: true, env: {}, terminal: { stdout: output, stderr: output, interactive: true } }
  const outcomes = []
  let printed = ''
  output.write = (text) => {
    printed += text
  }
  await runCommand(platform, line.split(' '), { onOutcome: (outcome) => outcomes.push(outcome) })
  return [outcomes[0].exitCode, /^Error: (.*) is not available here/.exec(printed)?.[1]]
}

test.each([
  'wallet create',
  'wallet import',
  'wallet export',
  'wallet change-password',
  'backup import',
  'backup export',
  'migrate',
])('a platform that refuses keys refuses %s before it asks or reads anything', async (name) => {
  expect(await outcomeOf(name)).toEqual([2, name])
})

test('and --keystore, on every command that takes it', async () => {
  const taking = commandsFor({}).filter(({ options, handlesSecrets }) => options?.keystore && !handlesSecrets)
  expect(taking.map(({ name }) => name)).toContain('tx sign')
  for (const { name } of taking) expect(await outcomeOf(`${name} --keystore key.json`), name).toEqual([2, '--keystore'])
})
