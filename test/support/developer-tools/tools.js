import { execFile } from 'node:child_process'
import { cpSync, symlinkSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { installTestPackages } from '../../../scripts/test-packages.js'
import { CAST } from '../cast.js'
import { createMachine, GUARD, words } from '../machine.js'

const PLATFORM = `${process.platform}-${process.arch === 'x64' ? 'amd64' : process.arch}`

/** A developer's project, with Foundry, Hardhat and ethers from npm as they are. */
export function createProject(artifacts = {}) {
  const { home } = createMachine()
  const modules = join(installTestPackages('developer-tools'), 'node_modules')
  cpSync(new URL('project', import.meta.url), home, { recursive: true })
  cpSync(new URL('../../contracts/Scripts.sol', import.meta.url), join(home, 'contracts/Scripts.sol'))
  symlinkSync(modules, join(home, 'node_modules'))
  for (const [name, artifact] of Object.entries(artifacts))
    writeFileSync(join(home, `${name}.json`), JSON.stringify(artifact))

  const common = {
    ...{ PATH: process.env.PATH, HOME: home, CI: 'true', NO_COLOR: '1', NODE_OPTIONS: `--require ${GUARD}` },
    SOLC_PACKAGE: createRequire(import.meta.url).resolve('solc'),
    HARDHAT_IGNITION_CONFIRM_DEPLOYMENT: 'false',
  }
  const tool =
    (program, ...first) =>
    (line, env) =>
      new Promise((resolve) => {
        const options = { cwd: home, env: { ...common, ...env }, maxBuffer: 2 ** 26 }
        execFile(program, [...first, ...words(line)], options, (error, stdout, stderr) =>
          resolve({ code: error?.code ?? 0, output: stdout + stderr }),
        )
      })
  return {
    forge: tool(join(modules, `@foundry-rs/forge-${PLATFORM}/bin/forge`)),
    cast: tool(CAST),
    hardhat: tool(process.execPath, join(modules, 'hardhat/internal/cli/bootstrap.js')),
    node: tool(process.execPath),
  }
}
