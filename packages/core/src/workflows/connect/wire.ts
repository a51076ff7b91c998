import { concat, type Hex, numberToHex, slice, zeroAddress, zeroHash } from 'viem'
import type { Log } from '../../safe/events.js'
import type { ForkNode, Sent } from './fork-node.js'

// The fork's blocks, transactions and receipts, with every field that some tool insists on.

/** Some tools search a bloom before they ask for logs. A full one sends none of them away. */
const ANY_BLOOM: Hex = `0x${'ff'.repeat(256)}`

/** A tool needs it only to be unique. */
export const blockHashOf = ({ id }: ForkNode, block: bigint): Hex =>
  concat([slice(id, 0, 24), numberToHex(block, { size: 8 })])

export const blockNumberIn = (hash: Hex): bigint => BigInt(slice(hash, 24))

const placeOf = (node: ForkNode, { block }: Sent) => ({
  blockHash: blockHashOf(node, block),
  blockNumber: numberToHex(block),
  transactionIndex: '0x0',
})

export const wireLogs = (node: ForkNode, sent: Sent): Log[] =>
  sent.logs.map((log, index) => ({
    ...log,
    ...placeOf(node, sent),
    transactionHash: sent.hash,
    logIndex: numberToHex(index),
    removed: false,
  }))

export function wireTransaction(node: ForkNode, sent: Sent): object {
  const { call, hash, nonce, gasUsed } = sent
  return {
    ...placeOf(node, sent),
    ...{ hash, type: '0x2', chainId: numberToHex(BigInt(node.owner.chainId)), nonce: numberToHex(nonce) },
    ...{
      from: node.owner.safe.toLowerCase(),
      to: call.to.toLowerCase(),
      value: numberToHex(call.value),
      input: call.data,
    },
    ...{ gas: numberToHex(gasUsed), gasPrice: '0x0', maxFeePerGas: '0x0', maxPriorityFeePerGas: '0x0', accessList: [] },
    // Nothing was signed.
    ...{ r: '0x1', s: '0x1', v: '0x0', yParity: '0x0' },
  }
}

export function wireReceipt(node: ForkNode, sent: Sent): object {
  const gasUsed = numberToHex(sent.gasUsed)
  return {
    ...placeOf(node, sent),
    ...{ transactionHash: sent.hash, type: '0x2', status: '0x1', contractAddress: null },
    ...{ from: node.owner.safe.toLowerCase(), to: sent.call.to.toLowerCase() },
    ...{ gasUsed, cumulativeGasUsed: gasUsed, effectiveGasPrice: '0x0' },
    ...{ logs: wireLogs(node, sent), logsBloom: ANY_BLOOM },
  }
}

const HEADER_DEFAULTS = {
  ...{ sha3Uncles: zeroHash, stateRoot: zeroHash, transactionsRoot: zeroHash, receiptsRoot: zeroHash },
  ...{ miner: zeroAddress, difficulty: '0x0', extraData: '0x', mixHash: zeroHash, nonce: '0x0000000000000000' },
  ...{ size: '0x0', uncles: [], blobGasUsed: '0x0', excessBlobGas: '0x0', parentBeaconBlockRoot: zeroHash },
}

export function wireBlock(node: ForkNode, block: bigint, withTransactions: boolean): object {
  const { header, fork } = node.open
  const sent = node.sent.filter((each) => each.block === block)
  const followsRealBlock = block === fork.block.number
  return {
    ...HEADER_DEFAULTS,
    ...header,
    number: numberToHex(block),
    hash: blockHashOf(node, block),
    parentHash: (followsRealBlock && header.hash) || blockHashOf(node, block - 1n),
    timestamp: numberToHex(fork.block.timestamp),
    gasLimit: numberToHex(fork.block.gasLimit),
    gasUsed: numberToHex(sent[0]?.gasUsed ?? 0n),
    baseFeePerGas: '0x0',
    logsBloom: ANY_BLOOM,
    transactions: sent.map((each) => (withTransactions ? wireTransaction(node, each) : each.hash)),
  }
}
