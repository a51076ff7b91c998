import { accessControl } from './access-control.js'
import { allowanceModule } from './allowance-module.js'
import { bridges } from './bridges.js'
import { cow } from './cow.js'
import type { Protocol } from './define.js'
import { erc20 } from './erc20.js'
import { erc4626 } from './erc4626.js'
import { multicall } from './multicall.js'
import { nfts } from './nfts.js'
import { operators } from './operators.js'
import { permit2 } from './permit2.js'
import { proxies } from './proxies.js'
import { safe } from './safe.js'
import { safeFactory } from './safe-factory.js'
import { safeLibraries } from './safe-libraries.js'
import { seaport } from './seaport.js'
import { signedAuthorisations } from './signed-authorisations.js'
import { socialRecovery } from './social-recovery.js'
import { timelocks } from './timelocks.js'
import { uniswapRouters } from './uniswap-routers.js'
import { uniswapX } from './uniswapx.js'
import { universalRouter } from './universal-router.js'
import { weth } from './weth.js'
import { zodiac } from './zodiac.js'
import { zodiacDelay } from './zodiac-delay.js'
import { zodiacRoles } from './zodiac-roles.js'

/** Where two declare the same function or kind of message, the first wins. */
export const PROTOCOLS: readonly Protocol[] = [
  safe,
  safeLibraries,
  uniswapX,
  permit2,
  erc20,
  weth,
  erc4626,
  nfts,
  accessControl,
  proxies,
  timelocks,
  safeFactory,
  multicall,
  operators,
  signedAuthorisations,
  allowanceModule,
  socialRecovery,
  zodiac,
  zodiacDelay,
  zodiacRoles,
  cow,
  seaport,
  uniswapRouters,
  universalRouter,
  bridges,
]
