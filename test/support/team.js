import { bob, carol } from './anvil.js'
import { machineOf } from './machine.js'
import { inContractOrder, PLAIN } from './signing.js'

/** The machine of an owner whose chain has a service. */
export async function machineWithService(chain, service, owner) {
  const machine = await machineOf(undefined, owner)
  await machine.useChain(chain, `--service-url ${service.url}`)
  return machine
}

/** Someone proposes straight to the service, with no help from the product. By default Bob signs a payment. */
export async function proposeAt(service, safe, nonce, { signed = true, ...fields } = {}) {
  const tx = { ...PLAIN, to: carol.address, value: 5n, nonce: BigInt(nonce), ...fields }
  const hash = await safe.read('getTransactionHash', ...inContractOrder(tx))
  const signature = signed ? await bob.account.sign({ hash }) : undefined
  const body = { ...tx, contractTransactionHash: hash, sender: bob.address, signature }
  const response = await fetch(`${service.url}/api/v2/safes/${safe.address}/multisig-transactions/`, {
    method: 'POST',
    body: JSON.stringify(body, (_, item) => (typeof item === 'bigint' ? `${item}` : item)),
  })
  if (response.status !== 201) throw new Error(await response.text())
  return service.state.transactions.find(({ safeTxHash }) => safeTxHash === hash)
}

/** A command's JSON, with the warnings that it printed. */
export async function withWarnings(machine, line) {
  const { stdout, stderr } = await machine.ok(`${line} --json`)
  return { ...JSON.parse(stdout), warnings: stderr.split('\n').filter((each) => each.startsWith('Warning: ')) }
}
