import { bind, declare } from '../../command-line/declare.js'
import { file, output, walletName } from '../../command-line/parameters.js'

const args = { wallet: { about: "The wallet's name or address", kind: 'wallet' } } as const
const selectors = {
  name: { about: 'The wallet, by its name', value: 'name', kind: 'wallet' },
  address: { about: 'The wallet, by its address', value: 'address' },
} as const
const keystorePasswordFile = file("A file with the keystore's password, if it is not the wallet's", 'path')

export const create = declare({
  name: 'wallet create',
  summary: 'Make a new key, and show it once',
  handlesSecrets: true,
  options: { name: walletName, skipBackupWarning: { about: 'Do not remind me to back the key up' } },
})

export const importWallet = declare({
  name: 'wallet import',
  summary: 'Import a private key, a mnemonic or a keystore',
  handlesSecrets: true,
  options: {
    name: walletName,
    privateKey: { about: 'The key in hex, or - for piped input', value: 'key', secret: true },
    keystore: file('A geth or Foundry keystore'),
    keystorePasswordFile,
    mnemonicFile: file('A file with a BIP-39 mnemonic, or - for piped input'),
    path: { about: "The derivation path for a mnemonic (default: m/44'/60'/0'/0/0)", value: 'path' },
  },
  examples: ['wallet import --name alice --keystore ~/.foundry/keystores/alice'],
})

const FROM_DEVICE = {
  localOnly: true,
  details: 'Without --path, it lists the accounts on the device.',
  options: {
    name: { about: 'A name to know it by', value: 'name', kind: 'name' },
    path: { about: "The account's derivation path", value: 'path' },
    confirm: { about: "Check the address on the device's screen" },
    scheme: { about: 'List one family of paths', value: 'scheme', choices: ['live', 'bip44', 'legacy'] },
    page: { about: 'The page of the list, five accounts to each family', value: 'n', fallback: '1' },
  },
} as const

export const importLedger = declare({
  name: 'wallet import-ledger',
  summary: 'Add an account of a Ledger',
  ...FROM_DEVICE,
  examples: ['wallet import-ledger --name cold --path m/44h/60h/0h/0/0 --confirm'],
})

export const importTrezor = declare({
  name: 'wallet import-trezor',
  summary: 'Add an account of a Trezor',
  ...FROM_DEVICE,
  examples: ['wallet import-trezor --name cold --path m/44h/60h/0h/0/0 --confirm'],
})

export const importQr = declare({
  name: 'wallet import-qr',
  summary: 'Add an account of a QR wallet, such as Keystone or AirGap Vault',
  localOnly: true,
  details: 'Have the device show its code for MetaMask. One address and its path are stored.',
  args: {
    code: {
      about: "The code's ur: text, files or pictures, or - for piped input",
      kind: 'file',
      repeat: true,
      secret: true,
    },
  },
  options: {
    name: walletName,
    index: { about: 'Which of its accounts, from 0', value: 'n' },
    scan: { about: "Read the code with the page's camera" },
  },
  examples: ['wallet import-qr account.png --name keystone'],
})

export const connect = declare({
  name: 'wallet connect',
  summary: 'Sign with a browser extension or a JSON-RPC signer',
  localOnly: true,
  details: 'The key stays where it is. Without --rpc-url, the wallet is an extension in your browser.',
  options: {
    name: walletName,
    address: { about: 'The account, if the wallet has several', value: 'address' },
    rpcUrl: { about: 'A JSON-RPC signer, such as Frame or Web3Signer', value: 'url', kind: 'url', secret: true },
    extension: { about: 'The extension, by its name or id, if there are several', value: 'name' },
  },
  examples: ['wallet connect --name metamask', 'wallet connect --name frame --rpc-url http://127.0.0.1:1248'],
})

const list = declare({ name: 'wallet list', summary: 'List the wallets' })

export const use = declare({
  name: 'wallet use',
  alias: 'switch',
  summary: 'Choose the wallet that signs by default',
  localOnly: true,
  args,
  options: selectors,
})

export const rename = declare({
  name: 'wallet rename',
  summary: 'Rename a wallet',
  localOnly: true,
  args: { ...args, newName: { about: 'Its new name', kind: 'name' } },
  options: selectors,
  examples: ['wallet rename alice alice-laptop'],
})

export const exportWallet = declare({
  name: 'wallet export',
  summary: 'Export a key as a keystore that geth and Foundry read',
  handlesSecrets: true,
  args,
  options: { ...selectors, output, keystorePasswordFile, force: { about: 'Overwrite the file if it exists' } },
})

export const changePassword = declare({
  name: 'wallet change-password',
  summary: 'Encrypt a key under a new password',
  handlesSecrets: true,
  args,
  options: { ...selectors, newPasswordFile: file('A file with the new password', 'path') },
})

export const remove = declare({
  name: 'wallet remove',
  alias: 'delete',
  summary: 'Delete a wallet and its key',
  localOnly: true,
  args,
  options: { ...selectors, force: { about: 'Delete the key without asking; --yes and --json do not' } },
})

export const walletCommands = [
  bind(create, () => import('./create.js')),
  bind(importWallet, () => import('./import.js')),
  bind(importLedger, () => import('./import-ledger.js')),
  bind(importTrezor, () => import('./import-trezor.js')),
  bind(importQr, () => import('./import-qr.js')),
  bind(connect, () => import('./connect.js')),
  bind(list, () => import('./list.js')),
  bind(use, () => import('./use.js')),
  bind(rename, () => import('./rename.js')),
  bind(exportWallet, () => import('./export.js')),
  bind(changePassword, () => import('./change-password.js')),
  bind(remove, () => import('./remove.js')),
]
