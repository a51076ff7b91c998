import { concatHex, type Hex, keccak256, numberToHex, size } from 'viem'

/** ERC-8213's digest of a whole call's data. It covers neither target, value nor chain. */
export const calldataDigest = (data: Hex): Hex => keccak256(concatHex([numberToHex(size(data), { size: 32 }), data]))
