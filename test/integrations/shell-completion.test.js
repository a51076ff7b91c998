import { chmodSync, existsSync, mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { createMachine } from '../support/machine.js'
import { KEYS, openProgram } from '../support/terminal.js'

const HOSTILE = 'Eve $(touch planted) `touch planted`'
const SHELLS = {
  bash: [['--norc'], 'source <(safe completion bash)'],
  zsh: [['-f'], 'autoload -U compinit; compinit -u -D; source <(safe completion zsh)'],
  fish: [['--no-config', '-i'], 'safe completion fish | source'],
}
const machine = createMachine()
let open

beforeAll(async () => {
  await machine.ok('demo')
  await machine.ok(['contact', 'add', '--name', HOSTILE, '--address', `0x${'12'.repeat(20)}`])
  open = (await machine.json('tx send demo --to sandbox-dave --amount 1')).safeTxHash
  mkdirSync(join(machine.home, 'papers'))
  machine.write('papers/pay run.csv', '')
  // Completion reaches the real program. A line that is entered is only printed, word by word.
  const real = [process.execPath, ...machine.nodeArguments].map((word) => `'${word}'`).join(' ')
  const script = `#!/bin/sh\nif [ "$1" = completion ]; then exec ${real} "$@"; fi\nprintf '<%s>' "$@"; echo\n`
  chmodSync(machine.write('safe', script), 0o755)
})

test.each(Object.keys(SHELLS))(
  '%s completes commands, flags, files and stored names, and evaluates none',
  async (shell) => {
    const [args, load] = SHELLS[shell]
    const terminal = openProgram(machine, shell, args, {
      columns: 200,
      env: { PATH: `${machine.home}:${process.env.PATH}` },
    })
    terminal.type(`${load}; safe ready${KEYS.enter}`)
    await terminal.waitFor('<ready>')
    for (const [typed, entered] of [
      ['acc\tinf\tde\t--js\t', '<account><info><demo><--json>'],
      ['tx sign \t--wallet sandbox-b\t', `<tx><sign><${open}><--wallet><sandbox-bob>`],
      ['tx batch pap\tp\tde\t', '<tx><batch><papers/pay run.csv><demo>'],
      ['tx send demo --to Ev\t', `<tx><send><demo><--to><${HOSTILE}>`],
    ]) {
      terminal.type(`safe ${typed}${KEYS.enter}`)
      await terminal.waitFor(entered)
    }
    terminal.type(`exit${KEYS.enter}`)
    await terminal.ended
    expect(existsSync(join(machine.home, 'planted'))).toBe(false)
  },
)
