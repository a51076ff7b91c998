import { type Address, type Hex, zeroAddress } from 'viem'
import { decodeCall } from '../abi/decode.js'
import { parseSignature } from '../abi/entries.js'
import { contractAt, isHandler, isSingleton } from '../safe/deployments.js'
import { fn, type MeaningContext, type Protocol } from './define.js'
import { listOf, type Phrase, phrase } from './phrase.js'

const CREATION = 'address singleton, bytes initializer, uint256 saltNonce'
const SETUP = 'setup(address[], uint256, address, bytes, address, address, uint256, address)'

type SetupArguments = [Address[], bigint, Address, Hex, Address, Address, bigint, Address]

/** Only a plain Safe gets a sentence: official code, and a set-up that installs nothing else and pays nobody. */
function plainSafe(args: { singleton: Address; initializer: Hex }, { to, chain }: MeaningContext): Phrase | undefined {
  const setup = decodeCall([parseSignature(SETUP)], args.initializer)
  if (!setup?.exact || contractAt(chain, to)?.role !== 'proxyFactory') return undefined
  const [owners, threshold, delegate, data, handler, , payment] = setup.args as SetupArguments
  const isOfficialMove = (): boolean =>
    contractAt(chain, delegate)?.role === 'safeToL2Setup' &&
    isSingleton(contractAt(chain, decodeCall([parseSignature('setupToL2(address)')], data)?.args[0] as Address))
  const isPlain =
    isSingleton(contractAt(chain, args.singleton)) &&
    (delegate === zeroAddress || isOfficialMove()) &&
    (handler === zeroAddress || isHandler(contractAt(chain, handler))) &&
    payment === 0n
  if (!isPlain) return undefined
  return [...phrase`Create a Safe through ${to}, which needs ${threshold} of these owners: `, ...listOf(owners)]
}

export const safeFactory: Protocol = {
  functions: [
    fn('createProxy(address singleton, bytes initializer)', { heading: plainSafe }),
    fn(`createProxyWithNonce(${CREATION})`, { heading: plainSafe }),
    fn(`createProxyWithNonceL2(${CREATION})`, { heading: plainSafe }),
    fn(`createChainSpecificProxyWithNonce(${CREATION})`, { heading: plainSafe }),
    fn(`createChainSpecificProxyWithNonceL2(${CREATION})`, { heading: plainSafe }),
    fn(`createProxyWithCallback(${CREATION}, address callback)`),
    fn(`calculateCreateProxyWithNonceAddress(${CREATION})`),
  ],
}
