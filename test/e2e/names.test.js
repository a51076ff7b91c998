import { spawnSync } from 'node:child_process'
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { inflateRawSync } from 'node:zlib'
import { zeroHash } from 'viem'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { alice, startAnvil } from '../support/anvil.js'
import { call, encode, exportOf, stranger } from '../support/calls.js'
import { contractsIn } from '../support/contracts.js'
import { BINARY, createMachine, flat, GUARD, machineOf, PASSWORD, words } from '../support/machine.js'
import { sendJson, serve } from '../support/servers.js'

const [SAFE, TARGET, PAYEE] = [1, 2, 3].map(stranger)
const OFFLINE = '--offline --nonce 0 --safe-version 1.4.1'
const GUESS = 'signature table (guess)'

const input = (type, name, more) => ({ internalType: type, name, type, ...more })
const entry = (name, inputs, contractInputsValues, data = null) => ({
  ...{ to: TARGET, value: '0', data },
  ...{ contractMethod: { inputs, name, payable: false }, contractInputsValues },
})

const TUNE = 'tunePool(uint256 newPitch)'
const tune = entry('tunePool', [input('uint256', 'newPitch')], { newPitch: '7' })
const ROUTES = 'setRoutes((address via,bool isOn,string label)[] routes,bool,string memo)'
const members = [input('address', 'via'), input('bool', 'isOn'), input('string', 'label')]
const routes = entry(
  'setRoutes',
  [
    input('tuple[]', 'routes', { internalType: 'struct Router.Route[]', components: members }),
    ...[input('bool', ''), input('string', 'memo')],
  ],
  { routes: `[["${PAYEE}",false,"a, \\"b\\""]]`, 1: 'false', memo: ' as it is ' },
)
const payment = entry('transfer', [input('address', 'to'), input('uint256', 'value')], { to: PAYEE, value: '1' })
const peer = entry('', [], {}, encode('setPeer(uint32,bytes32)', 1, zeroHash))

const builderFile = (transactions) => ({ chainId: '1', meta: { createdFromSafeAddress: SAFE }, transactions })
const exported = async (machine, hash) => JSON.parse((await machine.ok(`tx export ${hash}`)).stdout)
const payloadOf = (link) => JSON.parse(inflateRawSync(Buffer.from(link.split('#tx=1.')[1], 'base64url')))

async function propose(transactions, flags = '') {
  const machine = createMachine()
  const made = await machine.json(
    `tx batch ${machine.write('batch.json', builderFile(transactions))} ${OFFLINE} ${flags}`,
  )
  return { ...made, machine, file: await exported(machine, made.safeTxHash) }
}

async function sourcesIn(machine, reference, flags = '--offline') {
  const { calls } = await machine.json(`tx review ${reference} ${flags}`)
  return calls.map(({ decoded }) => decoded?.source)
}

describe('a Builder file', () => {
  const SOURCES = ['proposer', 'proposer', 'proposer', 'built-in', GUESS]
  let made
  beforeAll(async () => {
    made = await propose([tune, routes, tune, payment, peer])
  })

  test('leaves each method once, and none for a built-in function or a placeholder', () => {
    expect([made.file.methods, made.file.formatVersion, made.warnings]).toEqual([[TUNE, ROUTES], 1, []])
  })

  test('names its calls for a fresh co-signer, by export, link and QR code, and the findings stay', async () => {
    const { link, frames } = await made.machine.json(`tx share ${made.safeTxHash} --qr`)
    const other = createMachine()
    for (const reference of [other.write('tx.json', made.file), link, other.write('qr.txt', frames.join('\n'))])
      expect(await sourcesIn(other, reference)).toEqual(SOURCES)
    const { findings } = await other.json(`tx review ${link} --offline`)
    expect(findings.filter((found) => found.call).map((found) => `${found.call} ${found.code}`)).toEqual(
      expect.arrayContaining(['1 undecoded-call', '2 undecoded-call', '3 undecoded-call', '5 not-understood']),
    )
    expect(flat((await other.ok(`tx review ${link} --offline`)).stdout)).toMatch(/tunePool.*newPitch/)
  })

  test('keeps them through a signature and a backup', async () => {
    const [signer, restored] = [await machineOf(undefined, alice), createMachine()]
    await signer.ok(`tx sign ${signer.write('tx.json', made.file)} --offline --yes`)
    const env = { SAFE_BACKUP_PASSWORD: PASSWORD }
    await signer.ok('backup export backup.json', { env })
    await restored.ok(`backup import ${join(signer.home, 'backup.json')}`, { env })
    expect(await exported(restored, made.safeTxHash)).toMatchObject({ methods: [TUNE, ROUTES], signatures: [{}] })
  })

  test('is written again with them, and its values alone give the same transaction', async () => {
    const { transactions } = JSON.parse((await made.machine.ok(`tx export ${made.safeTxHash} --format builder`)).stdout)
    const withoutData = transactions.map((each) => (each.contractMethod ? { ...each, data: null } : each))
    for (const again of [await propose(transactions), await propose(withoutData)])
      expect([again.safeTxHash, again.file.methods, again.warnings]).toEqual([made.safeTxHash, [TUNE, ROUTES], []])
  })

  test('gives each part of a split only its own', async () => {
    const { machine, transactions } = await propose([tune, payment, routes, routes, payment], '--split 2')
    const files = await Promise.all(transactions.map(({ safeTxHash }) => exported(machine, safeTxHash)))
    expect(files.map(({ methods }) => methods)).toEqual([[TUNE], [ROUTES], undefined])
  })

  test.each([
    ['data beside its method', [{ ...tune, data: encode(TUNE, 7n) }], [TUNE], 0],
    ['data and a method with no values', [{ ...tune, data: encode(TUNE, 7n), contractInputsValues: null }], [TUNE], 0],
    ['data with other values', [{ ...tune, data: encode(TUNE, 8n) }], [TUNE], 1],
    ['data of another function', [{ ...tune, data: encode('drain(uint256)', 7n) }], undefined, 1],
    ['a placeholder on a payment', [{ ...entry('', [], null), value: '1' }], undefined, 0],
    [
      'one function with two sets of names',
      [tune, entry('tunePool', [input('uint256', 'fee')], { fee: '1' })],
      ['tunePool(uint256)'],
      0,
    ],
    [
      "Foundry's signature",
      [
        {
          transactionType: 'CALL',
          function: 'tunePool(uint256)',
          transaction: { to: TARGET, input: encode(TUNE, 7n) },
        },
      ],
      ['tunePool(uint256)'],
      0,
    ],
  ])('with %s', async (_, transactions, methods, warningCount) => {
    const { file, warnings } = await propose(transactions)
    expect([file.methods, warnings.length]).toEqual([methods, warningCount])
  })

  test.each([
    ['values', entry('', [], { amount: '1' }), 'contractInputsValues'],
    ['inputs', entry('', [input('uint256', 'amount')], { amount: '1' }), 'contractMethod'],
  ])('is refused if a method with no name and no data has %s, which would be lost', async (_, given, key) => {
    const machine = createMachine()
    const failure = await machine.refuses(`tx batch ${machine.write('batch.json', builderFile([given]))} ${OFFLINE}`)
    expect(JSON.stringify(failure)).toContain(key)
  })

  test('with no methods gives an export, a link and a document with no trace of them', async () => {
    const { machine, safeTxHash, file } = await propose([payment, peer])
    expect(payloadOf((await machine.json(`tx share ${safeTxHash}`)).link)).toHaveLength(6)
    expect(JSON.stringify([file, machine.stored()])).not.toContain('methods')
  })
})

test('tx call keeps the function that it was given, as text or in an ABI', async () => {
  const machine = createMachine()
  const abi = machine.write('abi.json', [tune.contractMethod, routes.contractMethod])
  for (const [index, given] of [[TUNE], ['tunePool', '--abi', abi]].entries()) {
    const line = [...words(`tx call eth:${SAFE} --to ${TARGET} --arg ${index} ${OFFLINE} --function`), ...given]
    expect((await exported(machine, (await machine.json(line)).safeTxHash)).methods).toEqual([TUNE])
  }
})

describe('a copy from outside', () => {
  const file = exportOf({ chainId: 1 }, { address: SAFE, version: '1.4.1' }, call(TARGET, TUNE, 7n))

  test('opens whatever its methods are, and what does not fit is dropped', async () => {
    const machine = createMachine()
    const junk = [7, { name: 'x' }, 'tunePool(uint256 \u001b[2J)', 'other(uint256)', `f(${'('.repeat(50_000)}`]
    for (const methods of ['text', { a: 1 }, junk]) {
      await machine.ok(`tx import ${machine.write('tx.json', { ...file, methods })} --offline`)
      expect(await exported(machine, file.safeTxHash)).not.toHaveProperty('methods')
    }
  })

  test('adds names to a stored transaction, and displaces none', async () => {
    const machine = createMachine()
    const forged = { ...file, createdAt: '2001-01-01T00:00:00.000Z', methods: ['tunePool(uint256 refund)'] }
    for (const copy of [file, { ...file, methods: [TUNE] }, forged, file])
      await machine.ok(`tx import ${machine.write('tx.json', copy)} --offline`)
    for (const reference of [file.safeTxHash, machine.write('tx.json', forged)])
      expect((await exported(machine, reference)).methods).toEqual([TUNE])
  })

  test('malformed methods in the store do not make the transaction a damaged one', async () => {
    const machine = createMachine()
    await machine.ok(`tx import ${machine.write('tx.json', file)} --offline`)
    const [path, text] = Object.entries(machine.stored()).find(([key]) => key.includes(file.safeTxHash))
    writeFileSync(join(machine.data, path), JSON.stringify({ ...JSON.parse(text), methods: [{}, 'f(', TUNE] }))
    expect(await sourcesIn(machine, file.safeTxHash)).toEqual(['proposer'])
  })
})

describe('a look-up', () => {
  const STAKE = 'stake(uint256 verifiedName)'
  let chain, sourcify, target, safe, machine
  const stakeOf = (amount, of = safe) => exportOf(chain, of, call(target, STAKE, amount))

  beforeAll(async () => {
    chain = await startAnvil()
    safe = await chain.deploySafe()
    target = await chain.deploy(contractsIn('Lookups').Staking)
    const abi = [{ type: 'function', name: 'stake', inputs: [input('uint256', 'verifiedName')] }]
    sourcify = await serve((_, response) => sendJson(response, { match: 'match', abi }))
    machine = await machineOf(chain, alice)
    await machine.ok(`config set sourcifyUrl ${sourcify.url}`)
  })
  afterAll(() => {
    chain.stop()
    sourcify.stop()
  })

  test('is made for a call that the proposer and the table name, and tx sign keeps it in their place', async () => {
    const file = { ...stakeOf(1n), methods: ['stake(uint256 refund)'] }
    const path = machine.write('tx.json', file)
    expect(await sourcesIn(machine, path, '')).toEqual(['Sourcify'])
    expect(Object.keys(machine.stored()).join()).not.toContain(file.safeTxHash)
    await machine.json(`tx sign ${path}`)
    expect((await exported(machine, file.safeTxHash)).methods).toEqual([STAKE])
  })

  test("is kept by the review of a stored transaction, which a reviewer's own --abi is not", async () => {
    const file = stakeOf(2n)
    await machine.json(`tx import ${machine.write('tx.json', file)}`)
    await machine.json(`tx review ${file.safeTxHash} --abi ${machine.write('abi.json', ['stake(uint256 mine)'])}`)
    expect(await exported(machine, file.safeTxHash)).not.toHaveProperty('methods')
    await machine.json(`tx review ${file.safeTxHash}`)
    expect((await exported(machine, file.safeTxHash)).methods).toEqual([STAKE])
  })

  test('is kept by tx call', async () => {
    const { safeTxHash } = await machine.json(`tx call ${safe.id} --to ${target} --function stake --arg 3`)
    expect((await exported(machine, safeTxHash)).methods).toEqual([STAKE])
  })

  test('with --as is kept with the outer transaction, and names it in the review of the approval', async () => {
    const inner = await chain.deploySafe({ threshold: 1 })
    const file = stakeOf(4n, await chain.deploySafe({ owners: [inner] }))
    const { safeTxHash } = await machine.json(`tx sign ${machine.write('tx.json', file)} --as ${inner.id}`)
    const [outer, approval] = [await exported(machine, file.safeTxHash), await exported(machine, safeTxHash)]
    expect([outer.methods, approval.methods]).toEqual([[STAKE], undefined])
    const other = createMachine()
    await other.ok(`tx import ${other.write('outer.json', outer)} --offline`)
    expect(await sourcesIn(other, other.write('approval.json', approval))).toEqual(['built-in', 'proposer'])
  })
})

test('the table is loaded only for a call that is still unnamed', () => {
  const { home, env, write } = createMachine()
  cpSync(dirname(BINARY), home, { recursive: true, filter: (path) => !/dist.(web|node_modules|bytecode)$/.test(path) })
  const scripts = readdirSync(home, { recursive: true }).filter((path) => path.endsWith('.cjs'))
  for (const path of scripts.map((name) => join(home, name)))
    if (readFileSync(path, 'utf8').includes('setEnforcedOptions')) rmSync(path)
  function works(fields) {
    const file = write('tx.json', exportOf({ chainId: 1 }, { address: SAFE, version: '1.4.1' }, fields))
    const line = ['--require', GUARD, join(home, 'safe.cjs'), 'tx', 'review', file, '--offline']
    return spawnSync(process.execPath, line, { env }).status === 0
  }
  const transactions = [
    { to: PAYEE, value: 1n },
    call(TARGET, 'transfer(address,uint256)', PAYEE, 1n),
    call(TARGET, TUNE, 7n),
  ]
  expect(transactions.map(works)).toEqual([true, true, false])
})
