import { fileURLToPath } from 'node:url'
import ts from 'typescript'
import { expect, test } from 'vitest'

const here = (path) => fileURLToPath(new URL(path, import.meta.url))

const SETUP = `
import type { Context } from '../context.js'
import type { ContractCall, GasFields } from '../network/fees.js'
import type { TransactionReview } from '../review/review-data.js'
import type { TypedRequest } from '../safe/transaction.js'
import type { Wallet } from '../store/wallets.js'
import { executionOf, passGate, typedDataOf } from '../workflows/sign/gate.js'
import { keySigner } from './key/signer.js'
import { signTransaction, signTyped } from './sign.js'
declare const context: Context, wallet: Wallet, review: TransactionReview
declare const request: TypedRequest, call: ContractCall, gas: GasFields
const reviewed = await passGate(context, review, { acceptRisk: [] })`

const WITH_THE_GATE = [
  'signTyped(context, wallet, typedDataOf(reviewed))',
  "signTransaction(context, wallet, executionOf(reviewed, '0x'), gas)",
]
const WITHOUT_IT = [
  'signTyped(context, wallet, request)',
  'signTyped(context, wallet, { value: request })',
  'signTyped(context, wallet, { ...typedDataOf(reviewed), value: request })',
  'signTyped(context, wallet, typedDataOf(review))',
  'signTransaction(context, wallet, call, gas)',
  "executionOf({ value: review }, '0x')",
  "keySigner('0x').signTyped(request)",
  "keySigner('0x').signTransaction({ value: call }, gas)",
]
const CHANGED_AFTERWARDS = 'reviewed.value.transaction.tx.value = 5n'

test("signing without the gate's value does not compile", () => {
  const { options } = ts.getParsedCommandLineOfConfigFile(here('../../tsconfig.json'), {}, ts.sys)
  const [path, lines] = [here('use.ts'), [...SETUP.split('\n'), ...WITH_THE_GATE, ...WITHOUT_IT, CHANGED_AFTERWARDS]]
  const host = ts.createCompilerHost(options)
  const { readFile } = host
  host.readFile = (name) => (name === path ? lines.join('\n') : readFile(name))
  const program = ts.createProgram([path, here('../runtime.d.ts')], options, host)
  const file = program.getSourceFile(path)
  const refused = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
    ({ start, code }) => [lines[file.getLineAndCharacterOfPosition(start).line], code],
  )
  // 2345: the argument's type does not fit. 2540: it is read-only.
  expect(refused).toEqual([...WITHOUT_IT.map((line) => [line, 2345]), [CHANGED_AFTERWARDS, 2540]])
})
