import { expect, test } from 'vitest'
import { withoutUrlSecrets } from './http.js'

test.each([
  ['https://me:p%40ssw0rd@signer.example', 'no p@ssw0rd, no p%40ssw0rd', 'no …, no …'],
  ['https://me:p%40ssw0rd@signer.example', `Basic ${btoa('me:p@ssw0rd')}`, 'Basic …'],
  ['https://rpc.example/?key=AbC%2BdEf123456%3D', 'bad key AbC+dEf123456=', 'bad key …'],
  ['https://a1b2c3d4e5f6a7b8c9d0e1.rpc.example', 'a1b2c3d4e5f6a7b8c9d0e1.rpc.example is off', '….rpc.example is off'],
  ['https://rpc.example/100%broken', 'no 100%broken', 'no …'],
  ['https://mainnet.rpc.example/v2/eth', 'mainnet has no eth_sign in v2', 'mainnet has no eth_sign in v2'],
])('of %s, "%s" is shown as "%s"', (url, text, shown) => {
  expect(withoutUrlSecrets(text, url)).toBe(shown)
})
