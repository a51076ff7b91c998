import { expect } from 'chai'
import { until } from '../conformance.js'

/** Each check gets the port, and the other side of it: `type`, `resize` and `screen`. */
export const terminalConformance = {
  async 'shows both streams'({ terminal, screen }) {
    terminal.stdout.write('one\n')
    terminal.stderr.write('two\n')
    await until(() => screen().includes('one\ntwo'))
    expect([terminal.interactive, terminal.stdout.isTerminal]).to.deep.equal([true, true])
  },
  async 'delivers keys until the listener leaves'({ terminal, type }) {
    const heard = { first: '', second: '' }
    const listen = (name) =>
      terminal.onInput((data) => {
        heard[name] += data
      })
    const [leave, leaveToo] = [listen('first'), listen('second')]
    type('é')
    await until(() => heard.first !== '')
    leave()
    type('\x03')
    await until(() => heard.second.length === 2)
    leaveToo()
    expect(heard).to.deep.equal({ first: 'é', second: 'é\x03' })
  },
  async 'reports its size as it changes'({ terminal, resize }) {
    const sizes = []
    terminal.onResize(() => sizes.push(terminal.size()))
    resize(50, 10)
    await until(() => sizes.length > 0)
    expect(sizes).to.deep.equal([{ columns: 50, rows: 10 }])
  },
  async 'has no piped input'({ terminal }) {
    expect(await terminal.readPiped(10)).to.equal(undefined)
  },
}
