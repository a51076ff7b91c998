import { expect } from 'chai'
import { bytes, failureOf } from '../conformance.js'

export const filesConformance = {
  async 'keeps bytes exactly'(files) {
    await files.write('é one.bin', bytes('00ff0d0a'), { overwrite: false })
    expect(await files.read('é one.bin', 4)).to.deep.equal(bytes('00ff0d0a'))
    expect(await files.list()).to.deep.equal([{ name: 'é one.bin', size: 4, isFolder: false }])
  },
  async 'tells absent from empty'(files) {
    await files.write('empty', bytes(''), { overwrite: false })
    expect(await files.read('empty', 1)).to.have.length(0)
    expect([await files.remove('empty'), await files.remove('empty')]).to.deep.equal([true, false])
    expect(await files.read('empty', 1)).to.equal(undefined)
  },
  async 'overwrites only when told to'(files) {
    await files.write('one', bytes('0101'), { overwrite: false })
    expect((await failureOf(files.write('one', bytes('02'), { overwrite: false }))).exitCode).to.equal(2)
    expect(await files.read('one', 9)).to.deep.equal(bytes('0101'))
    await files.write('one', bytes('03'), { overwrite: true })
    expect(await files.read('one', 9)).to.deep.equal(bytes('03'))
  },
  async 'refuses a file over the limit'(files) {
    await files.write('large', bytes('010203'), { overwrite: false })
    expect((await failureOf(files.read('large', 2))).message).to.contain('is over')
  },
}
