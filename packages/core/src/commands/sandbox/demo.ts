import { completeInput } from '../../command-line/complete-input.js'
import type { Run } from '../../command-line/declare.js'
import { parseArguments } from '../../command-line/parse.js'
import { createContext } from '../../command-line/run.js'
import type { Context } from '../../context.js'
import { sameName } from '../../formats/values.js'
import { connect } from '../../network/connect.js'
import { getBalance } from '../../network/eth.js'
import { readAddressBook } from '../../store/address-book.js'
import { listSafes } from '../../store/safes.js'
import { SANDBOX } from '../../store/sandbox.js'
import { formatCoin } from '../../view/amounts.js'
import { done, nextStep, shortHash, unbroken } from '../../view/layout.js'
import { bold, cyan, dim } from '../../view/text.js'
import { resolveAccount } from '../../workflows/resolve/accounts.js'
import { commandsFor, groups } from '../catalog.js'

/** Runs one real command line as the user could type it, and returns its JSON fields. */
async function step(context: Context, caption: string, line: string): Promise<Record<string, unknown>> {
  const { options, signal, ui } = context
  ui.show(['', bold(caption), unbroken([dim('$ '), cyan(`safe ${line}`)])])
  const parsed = parseArguments(commandsFor({}), groups, line.split(' '), 80)
  if ('text' in parsed) throw new Error(`"${line}" is not a command`)
  const globals = { ...parsed.globals, json: options.json, quiet: options.quiet, noColor: !options.color }
  const inner = createContext(context, globals, { signal })
  // The sandbox is in this process, so it is read even on a machine that is set to be offline.
  await connect(inner, SANDBOX)
  const { data, view = [] } = await parsed.command.run(inner, await completeInput(inner, parsed.command, parsed.input))
  ui.show(view)
  return { ...data }
}

async function freeName({ storage }: Context): Promise<string> {
  const safes = await listSafes(storage)
  const book = await readAddressBook(storage, SANDBOX)
  for (let run = 1; ; run++) {
    const name = run === 1 ? 'demo' : `demo-${run}`
    if (![...safes, ...book].some((entry) => sameName(entry.name, name))) return name
  }
}

export const run: Run = async (context) => {
  const name = await freeName(context)
  const owners = 'sandbox-alice,sandbox-bob,sandbox-carol'
  // The default salt tries only so many addresses, and the demo may be run any number of times.
  const salt = Date.now()
  context.ui.show([
    'This runs on the sandbox: a practice chain inside this program, with the real Safe contracts. It uses no network and none of your wallets.',
  ])
  await step(
    context,
    '1. Three people create a Safe that needs two of them.',
    `account create --chain-id sandbox --owners ${owners} --threshold 2 --name ${name} --salt-nonce ${salt} --no-deploy`,
  )
  await step(context, '2. Alice deploys it.', `account deploy ${name} --wallet sandbox-alice --yes`)
  await step(context, '3. It gets some play money.', `sandbox fund ${name} --amount 10`)
  const payment = `tx create ${name} --to sandbox-dave --value 1.5ether`
  const { safeTxHash } = await step(context, '4. Alice proposes to pay Dave.', payment)
  const hash = shortHash(String(safeTxHash))
  await step(context, '5. Alice reviews it and signs.', `tx sign ${hash} --wallet sandbox-alice --yes`)
  await step(context, '6. Bob reviews it and signs.', `tx sign ${hash} --wallet sandbox-bob --yes`)
  const execution = `tx execute ${hash} --wallet sandbox-dave --yes`
  const { txHash } = await step(context, '7. Anyone may now execute it. Dave does.', execution)

  const { address } = await resolveAccount(context, name)
  const balance = await getBalance(await connect(context, SANDBOX), address)
  return {
    message: 'Demo completed',
    data: { name, address, chainId: SANDBOX.chainId, safeTxHash, txHash, balance },
    view: [
      '',
      done(`Dave is paid, and the Safe has ${formatCoin(balance, SANDBOX)} left.`),
      '',
      bold('Try next'),
      nextStep(`account info ${name}`, 'Look at the Safe'),
      nextStep(`tx send ${name}`, 'Make a payment of your own'),
      nextStep('wallet create', 'Start for real'),
    ],
  }
}
