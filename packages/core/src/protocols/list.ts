import { accessControl } from './access-control.js'
import type { Protocol } from './define.js'
import { erc20 } from './erc20.js'
import { erc4626 } from './erc4626.js'
import { nfts } from './nfts.js'
import { permit2 } from './permit2.js'
import { proxies } from './proxies.js'
import { safe } from './safe.js'
import { safeLibraries } from './safe-libraries.js'
import { timelocks } from './timelocks.js'
import { weth } from './weth.js'

/** Where two declare the same function or kind of message, the first wins. */
export const PROTOCOLS: readonly Protocol[] = [
  safe,
  safeLibraries,
  permit2,
  erc20,
  weth,
  erc4626,
  nfts,
  accessControl,
  proxies,
  timelocks,
]
