import { createLegacyTx, getCalldataFloorGas } from '@ethereumjs/tx'
import { expect, test } from 'vitest'
import { calldataGas } from './fork.js'
import { rulesFor } from './machine.js'

test.each(['osaka', 'amsterdam'] as const)("calldata is priced under %s as the EVM's library prices it", (fork) => {
  const data = '0x0000ff01000000ab'
  const tx = createLegacyTx({ to: `0x${'11'.repeat(20)}`, data }, { common: rulesFor('1', fork) })
  expect(calldataGas(fork, data)).toEqual({ intrinsic: tx.getIntrinsicGas(), floor: getCalldataFloorGas(tx) })
})
