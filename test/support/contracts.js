import { readFileSync } from 'node:fs'
import { compile } from '../../packages/core/scripts/solidity.js'

/** Compiles a file in test/contracts. */
export const contractsIn = (name) => compile(readFileSync(new URL(`../contracts/${name}.sol`, import.meta.url), 'utf8'))
