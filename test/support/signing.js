import { concatHex, encodeFunctionData, numberToHex, pad, parseAbi, zeroAddress } from 'viem'
import { privateKeyToAccount } from 'viem/accounts'

export const SafeTx =
  'address to,uint256 value,bytes data,uint8 operation,uint256 safeTxGas,uint256 baseGas,uint256 gasPrice,address gasToken,address refundReceiver,uint256 nonce'
    .split(',')
    .map((field) => ({ type: field.split(' ')[0], name: field.split(' ')[1] }))

export const PLAIN = {
  value: 0n,
  data: '0x',
  operation: 0,
  safeTxGas: 0n,
  baseGas: 0n,
  gasPrice: 0n,
  gasToken: zeroAddress,
  refundReceiver: zeroAddress,
}

export const inContractOrder = (tx) => SafeTx.map(({ name }) => tx[name])

/** Adds people's signatures to a stored transaction as a co-signer's file would, without the cost of unlocking keys. */
export async function cosign(machine, safeTxHash, ...people) {
  const file = JSON.parse((await machine.ok(`tx export ${safeTxHash}`)).stdout)
  file.signatures = await Promise.all(
    people.map(async ({ address, account }) => ({
      signer: address,
      signature: await account.sign({ hash: safeTxHash }),
    })),
  )
  return machine.json(['tx', 'import', JSON.stringify(file)])
}

/** Makes a transaction offline, and returns exports of it that each carry one different signature. */
export async function signedCopies(machine, count) {
  const accounts = Array.from({ length: count }, (_, index) =>
    privateKeyToAccount(numberToHex(index + 1, { size: 32 })),
  )
  const signers = accounts.map(({ address }) => address)
  const { safeTxHash } = await machine.json(
    `tx create sandbox:${signers[0]} --to ${signers[1]} --nonce 0 --safe-version 1.4.1 --offline`,
  )
  const file = JSON.parse((await machine.ok(`tx export ${safeTxHash}`)).stdout)
  const copyFor = async (account) =>
    JSON.stringify({
      ...file,
      signatures: [{ signer: account.address, signature: await account.sign({ hash: safeTxHash }) }],
    })
  return { safeTxHash, signers, copies: await Promise.all(accounts.map(copyFor)) }
}

export const approvalOf = ({ address }) => concatHex([pad(address), pad('0x0'), '0x01']).toLowerCase()

const executionAbi = parseAbi([
  'function execTransaction(address, uint256, bytes, uint8, uint256, uint256, uint256, address, address, bytes)',
])

/** The calldata with which another tool would execute a transaction. */
export const execution = (fields, signatures) =>
  encodeFunctionData({
    abi: executionAbi,
    args: [...inContractOrder({ ...PLAIN, ...fields }).slice(0, -1), signatures],
  })
