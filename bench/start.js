import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { alice, bob, startAnvil } from '../test/support/anvil.js'
import { call, exportOf } from '../test/support/calls.js'
import { createMachine, machineOf } from '../test/support/machine.js'
import { peakMegabytes, timeCommands } from './measure.js'

const RUNS = 41
const USDC = '0xA0b86991c6218b36c1d19D4a2e9Eb0cE3606eB48'

/** A machine with one open transaction, and others beside it up to `count`. Those are written directly, to save time. */
async function machineHolding(count, chain, safe) {
  const machine = await machineOf(chain, alice)
  await machine.ok(`account open ${safe.id} --name treasury`)
  const { safeTxHash } = await machine.json(`tx create treasury --to ${bob.address} --value 1`)
  const folder = join(machine.data, 'transactions')
  const model = JSON.parse(readFileSync(join(folder, readdirSync(folder)[0]), 'utf8'))
  for (let nonce = 1; nonce < count; nonce++) {
    const hash = exportOf(chain, safe, {
      to: bob.address,
      value: BigInt(model.tx.value),
      nonce: BigInt(nonce),
    }).safeTxHash
    const name = `${model.chainId}-${safe.address.toLowerCase()}-${nonce}-${hash}.json`
    writeFileSync(join(folder, name), JSON.stringify({ ...model, safeTxHash: hash, tx: { ...model.tx, nonce } }))
  }
  const listed = (await machine.json('tx list')).transactions.length
  if (listed !== count) throw new Error(`${listed} transactions are stored, not ${count}`)
  return { machine, safeTxHash }
}

export async function measure(report) {
  const chain = await startAnvil()
  const safe = await chain.deploySafe({ threshold: 2 })
  const empty = createMachine()
  const few = await machineHolding(10, chain, safe)
  const many = await machineHolding(10_000, chain, safe)
  const signed = await machineHolding(1, chain, safe)
  await signed.machine.ok(`tx sign ${signed.safeTxHash} --yes`)
  if ((await signed.machine.json(`tx review ${signed.safeTxHash}`)).simulation.status !== 'success')
    throw new Error('The payment was not simulated')
  const coSigner = createMachine()
  const transfer = call(USDC, 'transfer(address,uint256)', bob.address, 226_749_790_000n)
  const inUsdc = coSigner.write('usdc.json', exportOf({ chainId: 1 }, safe, transfer))
  if (!(await coSigner.ok(`tx review ${inUsdc} --offline`)).stdout.includes('226,749.79 USDC'))
    throw new Error('The token was not read from the lists')
  const hash = `tx hash --chain-id 1 --safe ${safe.address} --safe-version 1.4.1 --to ${bob.address} --value 1 --nonce 0`
  const completing = (line) => ['completion', 'bash', `--line=${line}`]

  for (const [what, machine, line, times, megabytes] of [
    ['`--help`', empty, '--help', 2],
    ['Completing a command', empty, completing('safe tx s'), 2],
    ["Completing a Safe's name", few.machine, completing('safe account info '), 2],
    ['Completing a transaction, of 10', few.machine, completing('safe tx sign '), 2],
    ['`tx hash`', empty, hash, 3],
    ['`account list` with nothing saved', empty, 'account list', 4, 80],
    ['`tx export`', few.machine, `tx export ${few.safeTxHash}`, 4, 80],
    ['`account info`', signed.machine, 'account info treasury', 4.5],
    ['`tx status`, with one signature', signed.machine, `tx status ${signed.safeTxHash}`, 4.5],
    ['`tx review` of a payment, with one signature', signed.machine, `tx review ${signed.safeTxHash}`, 7],
    ['The same, offline', signed.machine, `tx review ${signed.safeTxHash} --offline`, 4.5],
    ['Offline review of a USDC payment, from a file', coSigner, `tx review ${inUsdc} --offline`, 4.5],
  ]) {
    const [bare, ours] = await timeCommands([[machine], [machine, line]], RUNS)
    report(what, ours / bare, '× bare Node', times)
    if (megabytes) report('The same: memory', await peakMegabytes(machine, line), 'MB', megabytes)
  }
  for (const command of ['tx status', 'tx sign --yes']) {
    const [short, long] = await timeCommands(
      [few, many].map(({ machine }) => [machine, `${command} ${few.safeTxHash}`]),
      11,
    )
    report(`\`${command.replace(' --yes', '')}\` with 10,000 stored`, long / short, '× its time with 10', 1.5)
  }
  chain.stop()
}
