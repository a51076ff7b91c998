import { sendHttp } from '@safe-cli/core/adapter'
import { expect } from 'chai'
import { failureOf } from '../conformance.js'

// Each check gets the port, and the URL of the server in test/support/fetch-peer.js.
const send = ({ fetch, url }, path, request = {}, signal = new AbortController().signal) =>
  sendHttp(
    { fetch, signal },
    { url: `${url}${path}`, peer: 'The peer', hint: 'Retry.', timeoutSeconds: 60, ...request },
  )

const problemOf = async (...request) => (await failureOf(send(...request))).message

export const fetchConformance = {
  async 'sends the method, path, headers and body'(rig) {
    const request = { method: 'POST', headers: { authorization: 'Bearer key\n' }, body: '{"name":"Zoë €"}' }
    const { text } = await send(rig, '/echo?a=1%202', request)
    expect(JSON.parse(text)).to.deep.equal({
      method: 'POST',
      url: '/echo?a=1%202',
      authorization: 'Bearer key',
      length: '19',
      body: request.body,
      hasUserAgent: true,
    })
  },
  async "gives an error's status, headers and body"(rig) {
    const { status, header, text } = await send(rig, '/busy')
    expect([status, header('Retry-After'), header('absent'), text]).to.deep.equal([429, '3', null, 'slow down'])
  },
  async 'reads an empty reply, even one that is marked as compressed'(rig) {
    expect(await send(rig, '/empty')).to.include({ status: 204, text: '' })
  },
  async 'unpacks a compressed reply'(rig) {
    for (const encoding of ['gzip', 'deflate', 'br', 'identity'])
      expect((await send(rig, `/packed/${encoding}`)).text).to.equal('€'.repeat(100_000))
  },
  async 'holds a reply to the size limit once it is unpacked'(rig) {
    for (const encoding of ['gzip', 'br'])
      expect(await problemOf(rig, `/huge/${encoding}`)).to.contain('more than 32 MB')
  },
  async 'fails on a reply that is cut short'(rig) {
    for (const path of ['/cut/sized', '/cut/chunked', '/cut/gzip'])
      expect(await problemOf(rig, path)).to.match(/cannot be (read|reached)/)
  },
  async 'follows no redirect'(rig) {
    expect(await problemOf(rig, '/moved')).to.contain('redirect')
  },
  async 'gives up on a reply that never starts or never ends'(rig) {
    for (const path of ['/silent', '/endless'])
      expect(await problemOf(rig, path, { timeoutSeconds: 0.3 })).to.contain('did not finish answering')
  },
  async 'stops when it is cancelled'(rig) {
    expect(await problemOf(rig, '/silent', {}, AbortSignal.timeout(50))).to.equal('Cancelled.')
  },
}
