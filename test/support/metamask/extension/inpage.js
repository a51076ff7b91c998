// MetaMask's own provider, which announces itself by EIP-6963 and sets window.ethereum.
import { initializeProvider } from '@metamask/providers/initializeInpageProvider'
import { Duplex } from 'readable-stream'

const connectionStream = new Duplex({
  objectMode: true,
  read() {},
  write(request, _, done) {
    postMessage({ toWallet: request })
    done()
  },
})
addEventListener('message', ({ data }) => data.fromWallet && connectionStream.push(data.fromWallet))

initializeProvider({
  connectionStream,
  shouldSendMetadata: false,
  shouldAnnounceCaip294: false,
  providerInfo: { uuid: crypto.randomUUID(), name: 'Test Wallet', rdns: 'test.wallet', icon: 'data:image/png,' },
})
