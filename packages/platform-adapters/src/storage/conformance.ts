import { expect } from 'chai'
import { failureOf } from '../conformance.js'

/** `open` gives another handle on one store, which starts empty. */
export const storageConformance = {
  async 'starts empty'(open) {
    expect(await open().get('absent')).to.equal(undefined)
    expect(await open().list('folder')).to.deep.equal([])
  },
  async 'keeps a document for another handle, as JSON would'(open) {
    await open().update('one', () => ({
      text: 'é\u0000😀',
      'dotted.key': [1, null, { deep: true }],
      dropped: undefined,
    }))
    expect(await open().get('one')).to.deep.equal({ text: 'é\u0000😀', 'dotted.key': [1, null, { deep: true }] })
  },
  async 'lists and deletes within a folder'(open) {
    const storage = open()
    for (const key of ['a/one', 'a/two', 'ab/three', 'a']) await storage.update(key, () => ({}))
    await storage.update('a/one', () => undefined)
    await storage.update('a/never', () => undefined)
    expect(await storage.list('a')).to.deep.equal(['two'])
    expect(await storage.get('a/one')).to.equal(undefined)
  },
  async 'writes nothing when the change throws or is not JSON'(open) {
    const storage = open()
    await storage.update('one', () => ({ kept: true }))
    const thrown = new Error('changed my mind')
    const throwing = () => {
      throw thrown
    }
    expect(await failureOf(storage.update('one', throwing))).to.equal(thrown)
    await failureOf(storage.update('one', () => ({ amount: 1n })))
    expect(await storage.get('one')).to.deep.equal({ kept: true })
  },
  async 'loses none of many updates at once'(open) {
    await Promise.all(
      Array.from({ length: 25 }, () => open().update('counter', (held) => ({ count: (held?.count ?? 0) + 1 }))),
    )
    expect(await open().get('counter')).to.deep.equal({ count: 25 })
  },
  async 'refuses a key that could leave the store'(open) {
    expect((await failureOf(open().get('../outside'))).message).to.contain('not a storage key')
  },
}
