import { alice, bob, carol, dave, MNEMONIC } from './anvil.js'
import { frozenText } from './frozen.js'
import { PASSWORD } from './machine.js'

/** Whatever holds this is a secret that may be kept nowhere. */
const NEVER = 'n3ver'
/** Whatever holds this is a secret that the user asked to have in the configuration, and nowhere else. */
const CONFIG = 'c0nfigured'

const WALLET = `${NEVER}-wallet-password`
const WRONG = `${NEVER}-wrong-password`
const keyed = (mark) => `http://user:${mark}1@127.0.0.1:1/v3/${mark}2?key=${mark}3`
const chain = '--chain-id 31337 --name Local --short-name local'
const offline = '--nonce 0 --safe-version 1.4.1 --offline'

/** The files that the lines read. */
export const SECRET_FILES = {
  words: MNEMONIC,
  typo: `${MNEMONIC} ${NEVER}`,
  'keystore.json': frozenText('keystore.json'),
  'keystore-password': PASSWORD,
  password: WALLET,
  wrong: WRONG,
  key: dave.key,
}

/** Lines to run in order, each with its exit code. */
export const SECRET_LINES = [
  [8, `tx watch --notify ${keyed(NEVER)}`],
  [2, `tx watch --notify=127.0.0.1/${NEVER}`],
  [0, `wallet import --name bob --private-key ${bob.key} --password ${WALLET}`],
  [7, `wallet import --name again --private-key=${bob.key.slice(2)} --password=${WALLET}`],
  [2, `wallet import --name short --private-key ${carol.key.slice(0, -1)}`],
  [0, 'wallet import --name erin --mnemonic-file words --path m/44h/60h/0h/0/4 --password-file password'],
  [2, 'wallet import --name typo --mnemonic-file typo'],
  [3, 'wallet import --name alice --keystore keystore.json --keystore-password-file wrong'],
  [
    0,
    'wallet import --name alice --keystore keystore.json --keystore-password-file keystore-password --password-file password',
  ],
  [0, `wallet change-password alice --password ${WALLET} --new-password-file wrong`],
  [3, `wallet export bob -o out.json --password ${WRONG}`],
  [0, `wallet export bob -o out.json --password ${WALLET}`],
  [0, `backup export all.json --password ${NEVER}-backup`],
  [2, `tx list -p${NEVER}-glued`],
  [8, `account info https://rpc.invalid/v2/${NEVER}-url`],
  [3, `backup import all.json --password ${WRONG}`],
  [0, `backup import all.json --password ${NEVER}-backup`],
  [0, 'account create --chain-id sandbox --owners bob --threshold 1 --name team --no-deploy'],
  [0, 'sandbox fund bob'],
  [3, `account deploy team --yes --password ${WRONG} --wallet bob`],
  [0, `account deploy team --yes --password ${WALLET} --wallet bob`],

  [0, `config init --safe-api-key ${CONFIG}-safe --etherscan-api-key=${CONFIG}-scan`],
  [2, `config init --safe-api-key "${NEVER} with spaces"`],
  [0, `config set safeApiKey ${CONFIG}-other`],
  [2, `config set etherscanApiKey "${NEVER} with spaces"`],
  [0, `config chains add ${chain} --rpc-url ${keyed(CONFIG)} --service-url ${keyed(CONFIG)}`],
  [2, `config chains add ${chain} --rpc-url w${keyed(NEVER)}`],
  [2, `config chains edit local --service-url w${keyed(NEVER)}`],
  [0, 'config show'],
  [0, 'config chains list'],
  [5, `account info local:${alice.address}`],
  [5, `tx pull local:${alice.address}`],

  // A secret in the wrong place.
  [2, `wallet import ${carol.key}`],
  [2, `wallet import --name x --keystore ${carol.key}`],
  [2, 'wallet import --name x --keystore key'],
  [2, `wallet import --name x --mnemonic-file "${MNEMONIC}"`],
  [2, `wallet import --name x --mnemonic ${MNEMONIC}`],
  [2, `wallet import --name x --keystore keystore.json --keystore-password ${NEVER}`],
  [2, `wallet import --name x --keystore keystore.json --keystore-password-file ${NEVER}`],
  [2, `wallet export bob --password-file ${NEVER}`],
  [2, `wallet change-password bob --new-password-file ${NEVER}`],
  [2, `wallet export bob --pasword=${NEVER}`],
  [2, `wallet export bob -p${NEVER}`],
  [2, `config set safeApiKey=${NEVER}`],
  [2, `config chains edit local ${keyed(NEVER)}`],
  [6, `config chains edit ${keyed(NEVER)} --name Other`],
  [2, `tx create sandbox:${alice.address} --to ${carol.key} ${offline}`],
  [2, 'tx import key'],
  [2, 'tx batch words team'],
  [2, 'contact import key'],
]

/** Each secret that a text holds, with what is round it. Line breaks do not hide one. */
export function secretsIn(text, { isConfig = false } = {}) {
  const keys = [alice, bob, carol, dave].flatMap(({ key }) => [
    key.slice(10, 42),
    Buffer.from(key.slice(2), 'hex').toString('base64').slice(0, 40),
  ])
  const squeeze = (each) => each.replace(/\s|\\[rn]/g, '').toLowerCase()
  const haystack = squeeze(text)
  return [NEVER, ...(isConfig ? [] : [CONFIG]), PASSWORD, 'test test test', ...keys]
    .map(squeeze)
    .flatMap((secret) =>
      [...haystack.matchAll(secret.replaceAll('+', '\\+'))].map(({ index }) =>
        haystack.slice(Math.max(index - 60, 0), index + 40),
      ),
    )
}

/** The same for stored documents, by their names. */
export const secretsStored = (documents) =>
  Object.entries(documents).flatMap(([name, text]) =>
    secretsIn(`${name} ${text}`, { isConfig: /^config\b/.test(name) }),
  )
