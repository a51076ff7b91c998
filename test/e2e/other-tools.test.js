import { concatHex, getContractAddress, pad, parseEther, zeroAddress } from 'viem'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { alice, bob, carol, dave, erin, startAnvil } from '../support/anvil.js'
import { createMachine, machineOf } from '../support/machine.js'
import { cosign, inContractOrder, SafeTx } from '../support/signing.js'
import { openTerminal } from '../support/terminal.js'

// No field is at its default, so that one which is dropped changes the hash.
const FIELDS = {
  to: dave.address,
  value: '123456789012345678',
  data: '0x1234',
  operation: 0,
  safeTxGas: '50000',
  baseGas: '2',
  gasPrice: '3',
  gasToken: zeroAddress,
  refundReceiver: erin.address,
  nonce: 0,
}
const hashAt = (safe, fields = FIELDS) => safe.read('getTransactionHash', ...inContractOrder(fields))
const snakeCase = (fields) =>
  Object.fromEntries(Object.entries(fields).map(([key, value]) => [key.replace(/[A-Z]/g, '_$&').toLowerCase(), value]))

let chain, machine, safe, old, hash, signatures, files
beforeAll(async () => {
  chain = await startAnvil()
  machine = await machineOf(chain, carol)
  await machine.ok('config set abiLookup false')
  safe = await chain.deploySafe({ owners: [alice, bob, carol] })
  old = await chain.deploySafe({ version: '1.1.1' })
  hash = await hashAt(safe)
  signatures = await Promise.all([alice, bob].map(({ account }) => account.sign({ hash })))
  const { address } = safe
  const { chainId } = chain
  const confirmations = [{ owner: alice.address, signature: signatures[0] }]
  const dataDecoded = { method: 'harmlessLookingName', parameters: [] }
  const record = { safe: address, ...FIELDS, safeTxHash: hash, confirmations, dataDecoded, signatures: null }
  const verify = { safe: `local:${address}`, safe_version: '1.4.1+L2', chain: chainId, ...snakeCase(FIELDS) }
  files = {
    wallet: FIELDS,
    service: record,
    page: { count: 1, next: null, results: [record] },
    typed: {
      types: { SafeTx },
      primaryType: 'SafeTx',
      domain: { chainId, verifyingContract: address },
      message: FIELDS,
    },
    localsafe: { tx: { data: FIELDS, signatures: [{ signer: bob.address, data: signatures[1] }] } },
    tasks: { safe: address, chainId, safeTxHash: hash, tx: { ...FIELDS, baseGas: { type: 'BigNumber', hex: '0x02' } } },
    lens: {
      version: '1.1',
      safeAddress: address,
      safeTxHash: hash,
      chainId,
      transaction: FIELDS,
      confirmations,
      dataDecoded,
    },
    verify,
    report: { transaction: verify, approveHash: hash, call: { functionName: 'harmlessLookingName' } },
  }
  for (const [name, content] of Object.entries(files)) machine.write(name, content)
})
afterAll(() => chain.stop())

describe('transactions', () => {
  const refusal = (content, more = '') => machine.refuses(`tx import ${machine.write('bad', content)} ${more}`)

  test('a file reads the same however it was saved', async () => {
    const text = JSON.stringify(files.lens, null, '\t').replaceAll('\n', '\r\n')
    for (const saved of [`\uFEFF${text}`, Buffer.from(`\uFEFF${text}`, 'utf16le'), `\`\`\`json\n${text}\n\`\`\`\n`])
      expect((await machine.json(`tx hash ${machine.write('saved', saved)}`)).safeTxHash).toBe(hash)
  })

  test.each([
    ['wallet', true, 0],
    ['localsafe', true, 1],
    ['service', false, 1],
    ['page', false, 1],
    ['typed', false, 0],
    ['tasks', false, 0],
    ['lens', false, 1],
    ['verify', false, 0],
    ['report', false, 0],
  ])('%s gives the hash that the Safe computes', async (name, lacksSafe, signed) => {
    const review = await machine.json(`tx review ${name} ${lacksSafe ? `--account ${safe.id}` : ''}`)
    expect(review.safeTxHash).toBe(hash)
    expect(review.unstoredSigners).toHaveLength(signed)
    expect(JSON.stringify(review)).not.toContain('harmlessLookingName')
  })

  test('every command that takes a transaction takes the flags', async () => {
    const flags = `wallet --account ${safe.id}`
    expect((await machine.json(`tx status ${flags}`)).safeTxHash).toBe(hash)
    expect((await machine.ok(`tx export ${flags}`)).stdout).toContain(hash)
    const link = (await machine.ok(`tx share ${flags}`)).stdout.trim()
    expect((await machine.json(['tx', 'status', link])).safeTxHash).toBe(hash)
    expect((await machine.json('tx hash typed')).safeTxHash).toBe(hash)
    const named = `--chain-id ${chain.chainId} --safe ${safe.address}`
    expect((await machine.json(`tx hash wallet ${named} --safe-version 1.4.1`)).safeTxHash).toBe(hash)
    expect((await machine.refuses(`tx hash wallet ${named}`)).hint).toContain('--safe-version')
    expect((await machine.refuses('tx hash typed --nonce 1')).error).toContain('--nonce')
  })

  test('what a file lacks is not guessed', async () => {
    expect((await refusal(FIELDS)).hint).toContain('--account')
    expect((await refusal(FIELDS, `--account ${safe.id} --offline`)).hint).toContain('--safe-version')
    expect((await createMachine().refuses(['tx', 'import', JSON.stringify(files.service)])).error).toContain(
      'which chain',
    )
    const { safeTxGas, ...rest } = FIELDS
    expect(
      (await refusal({ ...rest, safeTxHash: null, safetxgas: safeTxGas }, `--account ${safe.id}`)).error,
    ).toContain('"safeTxGas"')
    // An Ethereum transaction has a nonce and a gas price too.
    expect((await refusal({ to: dave.address, nonce: 0, gasPrice: '9' }, `--account ${safe.id}`)).exitCode).toBe(2)

    const oldHash = await hashAt(old)
    for (const more of ['', '--offline --safe-version 1.1.1'])
      expect((await machine.json(`tx status wallet --account ${old.id} ${more}`)).safeTxHash).toBe(oldHash)
    machine.write('old', { ...files.typed, domain: { verifyingContract: old.address } })
    expect((await machine.refuses('tx status old')).error).toContain('which chain')
    expect((await machine.json(`tx status old --account ${old.id} --offline`)).safeTxHash).toBe(oldHash)
  })

  test('a false hash, signature or type is refused', async () => {
    for (const content of [
      { ...files.service, value: '1' },
      { ...files.tasks, tx: { ...FIELDS, operation: 1 } },
      { ...files.lens, transaction: { ...FIELDS, to: erin.address } },
      { ...files.report, domainHash: hash },
      { ...files.service, confirmations: [{ owner: bob.address, signature: signatures[0] }] },
      { tx: { data: { ...FIELDS, nonce: 1 }, signatures: files.localsafe.tx.signatures } },
    ])
      expect((await refusal(content, `--account ${safe.id}`)).exitCode).toBe(11)
    for (const change of [{ types: { SafeTx: SafeTx.slice(1) } }, { domain: { ...files.typed.domain, name: 'Safe' } }])
      expect((await refusal({ ...files.typed, ...change })).error).toContain('not the typed data that a Safe signs')
  })

  test('a file that contradicts the flags, or itself, is refused', async () => {
    await machine.ok('tx export typed -o own')
    for (const [line, fact] of [
      [`review service --account ${old.id}`, `is for the Safe ${safe.address}`],
      [`review own --account ${old.id}`, `is for the Safe ${safe.address}`],
      [`import lens --account eth:${safe.address}`, 'is for chain 31337'],
      ['import verify --safe-version 1.3.0', 'is for Safe 1.4.1'],
      ['import typed --safe-version 1.1.1', 'is for Safe 1.3.0 or later'],
      [`import wallet --account ${safe.id} --safe-version 1.3.0`, 'is version 1.4.1'],
      ['import typed --nonce 4', 'is for nonce 0'],
    ])
      expect((await machine.refuses(`tx ${line}`)).error).toContain(fact)
    expect((await refusal({ ...files.verify, safeTxGas: '1' })).error).toContain('contradicts itself')
    expect((await refusal({ ...files.verify, to: `eth:${dave.address}` })).error).toContain('"chain" says')
  })

  test('a long number is read exactly, and one that was rounded is refused', async () => {
    const withValue = (text) => JSON.stringify(files.typed).replace(`"${FIELDS.value}"`, text)
    expect((await machine.json(['tx', 'hash', withValue(FIELDS.value)])).safeTxHash).toBe(hash)
    expect((await refusal(withValue('1.2345678901234568e+21'))).error).toContain('"value"')
  })

  test('a list is never cut to one', async () => {
    const other = await machineOf(chain)
    const next = { ...FIELDS, nonce: 1 }
    const hashes = [hash, await hashAt(safe, next)]
    const flags = `${other.write('queue', { transactions: [{ data: FIELDS }, { data: next }] })} --account ${safe.id}`
    expect((await other.refuses(`tx status ${flags}`)).details).toEqual(
      hashes.map((each) => expect.stringContaining(each)),
    )
    expect((await other.json(`tx review ${flags} --no-abi-lookup --expect-hash ${hashes[1]}`)).safeTxHash).toBe(
      hashes[1],
    )
    const { transactions } = await other.json(`tx import ${flags}`)
    expect(transactions.map(({ safeTxHash }) => safeTxHash).sort()).toEqual(hashes.toSorted())

    expect((await refusal({ results: [files.service, { to: dave.address }] })).error).toContain('Entry 2')
    other.write('history', { next: 'more', results: [{ txType: 'ETHEREUM_TRANSACTION' }, files.service] })
    expect((await other.ok('tx status history')).stderr).toMatch(/1 transfer or module call.*one page/s)
    expect((await machine.ok('tx status page')).stderr).toBe('')

    const approval = { to: safe.address, data: concatHex(['0xd4d9bdcd', hash]), operation: 0, nonce: 3 }
    const nested = { ...approval, safe: old.address, safe_version: '1.1.1' }
    expect((await other.refuses(`tx status ${other.write('nested', { ...files.verify, nested })}`)).details).toEqual([
      expect.stringContaining(hash),
      expect.stringContaining(await hashAt(old, { ...FIELDS, ...approval, value: 0 })),
    ])
  })

  test("an owner Safe's signature, as the SDK keeps it, is put to that owner", async () => {
    const inner = await chain.deploySafe({ owners: [alice], threshold: 1 })
    const outer = await chain.deploySafe({ version: '1.5.0', owners: [inner], threshold: 1 })
    const data = await alice.account.signTypedData({
      domain: { chainId: chain.chainId, verifyingContract: inner.address },
      types: { SafeMessage: [{ name: 'message', type: 'bytes' }] },
      primaryType: 'SafeMessage',
      message: { message: await hashAt(outer) },
    })
    machine.write('by-safe', {
      tx: { data: FIELDS, signatures: [{ signer: inner.address, data, isContractSignature: true }] },
    })
    expect((await machine.json(`tx status by-safe --account ${outer.id}`)).readyToExecute).toBe(true)
  })

  test('a shell asks for the Safe once, and the hash then names the transaction', async () => {
    const shell = openTerminal(machine, 'shell', { columns: 200 })
    await shell.waitFor(/safe> ?$/)
    shell.type('tx status wallet\r')
    await shell.waitFor('The Safe: a saved name')
    shell.type(`${safe.id}\r`)
    await shell.waitFor(hash)
    await shell.waitFor(/safe> ?$/)
    shell.type(`tx export ${hash.slice(0, 10)}\r`)
    await shell.waitFor('"formatVersion"')
    await shell.waitFor(/safe> ?$/)
    shell.type('exit\r')
  })

  test('signatures from several tools merge, and the Safe executes it', async () => {
    machine.write(`${hash}.signatures.json`, { [alice.address]: signatures[0] })
    expect(await machine.json(`tx import ${hash}.signatures.json tasks`)).toMatchObject({ currentSignatures: 1 })
    await machine.ok(`tx import localsafe --account ${safe.id}`)
    const { findings } = await machine.json('tx review verify')
    const dangers = findings.filter(({ level }) => level === 'danger').map(({ code }) => `--accept-risk ${code}`)
    expect(await machine.json(`tx sign typed ${dangers.join(' ')}`)).toMatchObject({ currentSignatures: 3 })
    const before = await chain.balance(dave.address)
    await machine.json(`tx execute wallet --account ${safe.id} ${dangers.join(' ')}`)
    expect(await chain.balance(dave.address)).toBe(before + BigInt(FIELDS.value))
  })
})

describe('batches', () => {
  const TOKEN = '0x7E57000000000000000000000000000000005AfE'
  const [A, B] = [dave.address, erin.address]
  let sandbox
  beforeAll(async () => {
    sandbox = createMachine()
    await sandbox.ok('demo')
  })
  const batch = (content, more = '') => `tx batch ${sandbox.write('list', content)} demo --dry-run ${more}`
  const callsOf = async (...args) => (await sandbox.json(batch(...args))).calls

  test('a list pays what --token names, and nothing without it', async () => {
    const inTokens = await callsOf(`token_address,receiver,amount\n${TOKEN},${A},0.5\n${TOKEN},${B},2`)
    for (const list of [Buffer.from(`\uFEFF${A} 0.5\r\n${B}=2\r\n`, 'utf16le'), `Address,Amount\n${A},0.5\n${B},2`]) {
      expect((await sandbox.refuses(batch(list))).error).toBe('--token is missing.')
      expect(await callsOf(list, '--token sandbox-token')).toEqual(inTokens)
      expect(await callsOf(list, '--token native')).toMatchObject([
        { to: A, value: `${parseEther('0.5')}`, data: '0x' },
        { to: B, value: `${parseEther('2')}`, data: '0x' },
      ])
    }
    expect(await callsOf(`receiver,amount\n${A},0.5\n${B},2`, `--token ${TOKEN}`)).toEqual(inTokens)
    expect(await callsOf(`receiver,amount\n${A},2`)).toMatchObject([{ to: A, data: '0x' }])
  })

  test('a payment above the header is never passed over, though a title is', async () => {
    const table = `address,amount\n${B},2\n`
    for (const above of [`${A},1`, `${A} 0.5`, `sandbox:${A};"1,5"`, `${A}:1`, `1,${A}`, 'alice.eth,1'])
      expect((await sandbox.refuses(batch(`${above}\n${table}`, '--token native'))).error).toContain('above the header')
    for (const list of [`Year,2026\nPayroll 12 of ${A}\n${A}\n${table}`, `\`\`\`csv\n${table}\`\`\`\n`])
      expect(await callsOf(list, '--token native')).toMatchObject([{ to: B, value: `${parseEther('2')}` }])
  })

  test('--token never overrides a file', async () => {
    for (const [content, token] of [
      [`token_address,receiver,amount\n,${A},1`, TOKEN],
      [`token_address,receiver,amount\n${TOKEN},${A},1`, 'native'],
      [[{ to: A, value: '1' }], TOKEN],
    ])
      expect((await sandbox.refuses(batch(content, `--token ${token}`))).error).toContain('--token')
    expect((await sandbox.refuses(batch(`address,Amount (ETH)\n${A},1`, `--token ${TOKEN}`))).error).toContain(
      'is TEST',
    )
  })

  test("Foundry's CREATE2 entry deploys at the address that is printed", async () => {
    const deployer = '0x4e59b44847b379578588920ca78fbf26c0b4956c'
    const [salt, bytecode] = [pad('0x07'), '0x60016000f3']
    const address = getContractAddress({ opcode: 'CREATE2', from: deployer, salt, bytecode })
    const transaction = { from: safe.address, to: deployer, value: '0x0', input: concatHex([salt, bytecode]) }
    const script = (contractAddress) => ({
      chain: chain.chainId,
      transactions: [{ transactionType: 'CREATE2', contractAddress, function: null, arguments: ['1'], transaction }],
    })
    expect((await machine.refuses(`tx batch ${machine.write('run.json', script(A))}`)).error).toContain(address)
    const { safeTxHash, deploys } = await machine.json(
      `tx batch ${machine.write('run.json', script(address.toLowerCase()))}`,
    )
    expect(deploys).toEqual([address])
    await cosign(machine, safeTxHash, alice, bob)
    await machine.json(`tx execute ${safeTxHash}`)
    expect(await chain.client.getCode({ address })).toBe('0x00')
  })
})
